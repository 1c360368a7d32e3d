// The forms in which protobuf.js, and so Node's gRPC, writes a message.

#include <algorithm>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "absl/strings/ascii.h"
#include "src/base/status.h"
#include "src/compiler/repair/steps.h"
#include "src/descriptor/names.h"
#include "src/descriptor/option_bytes.h"

namespace dynpb::internal {
namespace {

bool IsMapEntry(const MessageModel& type) {
  return OptionBytes(type.options.bytes.value_or(""))
      .Flag(message_option::kMapEntry);
}

// The entries of `map<K, V> labels` are called `Labels`, which may well be the
// name of another type too.
bool RenameMapEntries(MessageModel& type, const Repairs& repairs) {
  NameMap<MessageModel*> entries;
  for (MessageModel& nested : type.messages) {
    if (IsMapEntry(nested)) entries[nested.name] = &nested;
  }
  bool changed = false;
  for (FieldModel& field : type.fields) {
    if (entries.empty() || field.label != Label::kRepeated) continue;
    std::string name(field.name);
    name.front() = absl::ascii_toupper(static_cast<uint8_t>(name.front()));
    const auto entry = entries.find(name);
    if (entry == entries.end() ||
        field.type_name.substr(field.type_name.rfind('.') + 1) != name)
      continue;
    entry->second->name = field.type_name =
        repairs.Intern(MapEntryName(field.name));
    changed = true;
  }
  return changed;
}

// An extension is listed among the fields of the message that it is declared
// in, and again by its full name among those of the one that it extends.
bool SeparateExtensions(MessageModel& type, const Repairs& repairs) {
  auto kept = type.fields.begin();
  for (const FieldModel& field : type.fields) {
    if (field.name.front() == '.') continue;
    if (field.extendee.empty()) {
      *kept++ = field;
    } else if (FieldModel* added =
                   repairs.diagnostics.Append({}, &type.extensions)) {
      *added = field;
    }
  }
  const bool changed = kept != type.fields.end();
  type.fields.erase(kept, type.fields.end());
  return changed;
}

// A range is written with its last number for its end.
bool FillEmptyRanges(MessageModel& type, const Repairs& /*repairs*/) {
  bool changed = false;
  for (auto* ranges : {&type.reserved_ranges, &type.extension_ranges}) {
    for (RangeModel& range : *ranges) {
      if (int64_t{range.last} + 1 != range.first) continue;
      range.last = range.first;
      changed = true;
    }
  }
  return changed;
}

// Oneofs are in the order of the source, also those of `optional` fields. As
// plain ones they give the same presence.
bool DeclareSyntheticOneofs(MessageModel& type, const Repairs& /*repairs*/) {
  int32_t first_synthetic = INT32_MAX;
  int32_t last_declared = -1;
  for (const FieldModel& field : type.fields) {
    if (!field.oneof_index.has_value()) continue;
    if (field.proto3_optional) {
      first_synthetic = std::min(first_synthetic, *field.oneof_index);
    } else {
      last_declared = std::max(last_declared, *field.oneof_index);
    }
  }
  if (last_declared <= first_synthetic) return false;
  for (FieldModel& field : type.fields) {
    if (field.oneof_index.has_value()) field.proto3_optional = false;
  }
  return true;
}

struct Form {
  bool (*mend)(MessageModel& type, const Repairs& repairs);
  std::string_view fault;
  std::string_view remedy;
};

constexpr Form kForms[] = {
    {SeparateExtensions, "extensions among its fields", "they are set apart"},
    {RenameMapEntries, "map entries in the form of protobuf.js",
     "they get their standard names"},
    {FillEmptyRanges, "a range that ends where it starts",
     "it is taken for that one number"},
    {DeclareSyntheticOneofs, "the oneof of an optional field before another",
     "it becomes a plain oneof"},
};

}  // namespace

void RepairDeclarations(InputFile* file, Repairs* repairs) {
  ForEachMessage(file->repaired->messages, [&](MessageModel& type) {
    for (const Form& form : kForms) {
      if (!form.mend(type, *repairs)) continue;
      repairs->Report(*file, Cat(Quoted(type.name), " has ", form.fault),
                      form.remedy);
    }
  });
}

}  // namespace dynpb::internal
