#include "src/descriptor_set/contents.h"

#include <algorithm>

#include "absl/strings/match.h"
#include "dynpb/wire.h"
#include "src/base/absl_view.h"
#include "src/descriptor/names.h"
#include "src/descriptor/option_bytes.h"
#include "src/descriptor_set/field_numbers.h"

namespace dynpb::internal {
namespace {

bool HasItsWireType(const Record& record) {
  const bool is_number = record.type == WireType::kVarint;
  const bool has_length = record.type == WireType::kLengthDelimited;
  switch (record.number) {
    case FileFields::kPublicDependency:
    case FileFields::kWeakDependency:
      return is_number || has_length;
    case FileFields::kEdition:
      return is_number;
    default:  // Tools add fields of their own, with higher numbers.
      return has_length || record.number > FileFields::kOptionDependency;
  }
}

bool IsNamedDeclaration(const Record& record) {
  return record.number >= FileFields::kMessage &&
         record.number <= FileFields::kExtension &&
         IsName(OptionBytes(record.payload).String(kNameField).value_or(""));
}

}  // namespace

bool HasControlCharacter(std::string_view bytes) {
  return std::any_of(bytes.begin(), bytes.end(), [](char c) {
    return static_cast<unsigned char>(c) < ' ' && (c < '\t' || c > '\r');
  });
}

bool IsDescriptorSet(std::string_view bytes) {
  return !bytes.empty() && bytes.front() == kDescriptorStart &&
         ForEachFile(bytes, [](const SetFile&) {
           return absl::OkStatus();
         }).ok();
}

std::optional<SetFile> AsBareDescriptor(std::string_view bytes) {
  std::string_view name;
  bool declares = false;
  RecordReader reader(bytes);
  for (Record record; reader.Next(&record);) {
    if (!HasItsWireType(record)) return std::nullopt;
    if (record.number == kNameField) {
      // Descriptors that have been joined would read as one, merged.
      if (!name.empty()) return std::nullopt;
      name = record.payload;
    }
    declares = declares || IsNamedDeclaration(record);
  }
  // The "name" of a damaged set is a whole file, which starts with a tag.
  if (!reader.status().ok() || HasControlCharacter(name) ||
      name.find(kDescriptorStart) != std::string_view::npos) {
    return std::nullopt;
  }
  const bool is_plausible =
      absl::EndsWith(ToAbsl(name), ".proto") ||
      ((declares || !name.empty()) && HasControlCharacter(bytes));
  if (!is_plausible) return std::nullopt;
  return SetFile{name, bytes, bytes};
}

}  // namespace dynpb::internal
