#include "src/cli/commands/hex_ids.h"

#include <algorithm>
#include <cstddef>

#include "absl/strings/str_join.h"
#include "absl/types/span.h"
#include "src/base/status.h"
#include "src/base/suggest.h"
#include "src/cli/io/console.h"
#include "src/cli/io/pasted/forms.h"
#include "src/json/scan/bytes_text.h"

namespace dynpb::internal {
namespace {

using Fields = std::vector<const FieldDescriptor*>;

void AddBytesFields(absl::Span<const FieldDescriptor> fields, Fields* out) {
  for (const FieldDescriptor& field : fields) {
    if (field.type() == FieldType::kBytes) out->push_back(&field);
  }
}

void AddBytesFields(absl::Span<const MessageDescriptor> types, Fields* out) {
  for (const MessageDescriptor& type : types) {
    AddBytesFields(type.fields(), out);
    AddBytesFields(type.nested_extensions(), out);
    AddBytesFields(type.nested_messages(), out);
  }
}

Fields BytesFieldsOf(const DescriptorPool& pool) {
  Fields fields;
  for (const FileDescriptor* file : pool.files()) {
    AddBytesFields(file->messages(), &fields);
    AddBytesFields(file->extensions(), &fields);
  }
  return fields;
}

// How many hex digits an id has, or 0 for a field that is none.
size_t DigitsOf(const FieldDescriptor& field) {
  if (field.name() == "trace_id") return 32;
  return field.name() == "span_id" || field.name() == "parent_span_id" ? 16 : 0;
}

bool HasHexValue(std::string_view json, std::string_view key, size_t digits) {
  for (size_t at = 0; (at = json.find(key, at)) != std::string_view::npos;) {
    at += key.size();
    const size_t open = json.find_first_not_of(" \t\r\n:", at + 1);
    if (open != std::string_view::npos && json[at] == '"' &&
        json[open] == '"' && json.find('"', open + 1) == open + 1 + digits &&
        IsHexWord(json.substr(open + 1, digits))) {
      return true;
    }
  }
  return false;
}

}  // namespace

absl::Status CheckHexBytes(const std::vector<std::string>& names,
                           const DescriptorPool& pool) {
  if (names.empty()) return absl::OkStatus();
  const Fields fields = BytesFieldsOf(pool);
  for (const std::string& name : names) {
    Suggester suggester(name);
    if (std::none_of(fields.begin(), fields.end(), [&](const auto* field) {
          suggester.Consider(field->name());
          return json::IsAmong(*field, {name});
        })) {
      return UsageError(Cat("--hex-bytes: the schema has no bytes field ",
                            Quoted(name), suggester.Hint()));
    }
  }
  return absl::OkStatus();
}

HexIdWatch::HexIdWatch(const DescriptorPool& pool,
                       const std::vector<std::string>& hex_bytes) {
  std::vector<std::string> names = hex_bytes;
  for (const FieldDescriptor* field : BytesFieldsOf(pool)) {
    if (DigitsOf(*field) == 0 || json::IsAmong(*field, names)) continue;
    fields_.push_back(field);
    names.emplace_back(field->name());
  }
  flag_ = absl::StrJoin(names, ",");
}

absl::Status HexIdWatch::Check(std::string_view json) {
  for (const FieldDescriptor* field : fields_) {
    if (!HasHexValue(json, field->json_name(), DigitsOf(*field)) &&
        !HasHexValue(json, field->name(), DigitsOf(*field))) {
      continue;
    }
    fields_.clear();
    return WithHint(
        Invalid(field->name(),
                " looks like hex, as OTLP's JSON writes it, but is read as "
                "base64"),
        Cat("add --hex-bytes ", flag_));
  }
  return absl::OkStatus();
}

}  // namespace dynpb::internal
