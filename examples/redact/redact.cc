// Walks a message of any type, and hides the fields that a bool option marks.
//
//   redact visit.proto clinic.Visit clinic.personal < visit.txtpb
//
// A marked string becomes "[redacted]", and any other marked field is removed.
// To remove them all, `FieldSelection::FromOption` is enough.

#include <cstddef>
#include <iostream>
#include <iterator>
#include <string>

#include "dynpb/any.h"
#include "dynpb/dynamic_message.h"
#include "dynpb/load_schema.h"
#include "dynpb/options.h"
#include "dynpb/text_format.h"

namespace {

class Redactor {
 public:
  // `option` is a bool extension of `google.protobuf.FieldOptions`.
  explicit Redactor(const dynpb::FieldDescriptor& option) : option_(option) {}

  absl::Status Redact(dynpb::MessageRef message, int depth = 0) const {
    // Each payload's parse has a depth limit of its own, so count them here.
    if (depth > dynpb::Limits().max_depth) {
      return absl::ResourceExhaustedError("the message is nested too deep");
    }
    // What the schema doesn't declare cannot be known to be harmless.
    absl::Status status = message.SetUnknownFields("");
    if (message.descriptor().well_known_type() == dynpb::WellKnownType::kAny) {
      return RedactPayload(message, depth + 1);
    }
    for (const dynpb::PresentField& present : message.fields()) {
      status.Update(RedactField(message, present.field, depth + 1));
    }
    return status;
  }

 private:
  absl::StatusOr<bool> IsMarked(const dynpb::FieldDescriptor& field) const {
    // A payload of a built-in type comes from a pool without the option.
    if (&field.file().pool() != &option_.file().pool()) return false;
    const absl::StatusOr<dynpb::MessageView>& options = dynpb::OptionsOf(field);
    if (!options.ok()) return options.status();
    return options->Get<bool>(option_);
  }

  absl::Status RedactField(dynpb::MessageRef message,
                           const dynpb::FieldDescriptor& field,
                           int depth) const {
    const absl::StatusOr<bool> marked = IsMarked(field);
    if (!marked.ok()) return marked.status();
    if (*marked) {
      return field.kind() == dynpb::ValueKind::kString
                 ? message.Set(field, "[redacted]")
                 : message.ClearField(field);
    }

    // The field's kind has been looked at, so no `value()` below can fail.
    absl::Status status;
    if (field.kind() == dynpb::ValueKind::kMessage) {
      status = Redact(message.Mutable(field).value(), depth);
    } else if (field.is_map() && field.map_value()->message_type() != nullptr) {
      const dynpb::MapRef map = message.MutableMap(field).value();
      for (const auto& [key, value] : map) {
        status.Update(Redact(map.Mutable(key).value(), depth));
      }
    } else if (!field.is_map() && field.message_type() != nullptr) {
      const dynpb::ListRef list = message.MutableList(field).value();
      for (size_t i = 0; i < list.size(); ++i) {
        status.Update(Redact(list.Mutable(i).value(), depth));
      }
    }
    return status;
  }

  absl::Status RedactPayload(dynpb::MessageRef any, int depth) const {
    absl::StatusOr<dynpb::DynamicMessage> payload = dynpb::UnpackAny(any);
    if (!payload.ok()) return any.ClearField("value");
    const absl::Status status = Redact(&*payload, depth);
    return status.ok() ? dynpb::PackAny(*payload, any) : status;
  }

  const dynpb::FieldDescriptor& option_;
};

absl::Status Run(const char* schema, const char* type_name,
                 const char* option_name) {
  const auto pool = dynpb::LoadSchema({schema});
  if (!pool.ok()) return pool.status();
  const dynpb::MessageDescriptor* type = (*pool)->FindMessage(type_name);
  const dynpb::FieldDescriptor* option = (*pool)->FindExtension(option_name);
  if (type == nullptr || option == nullptr) {
    return absl::NotFoundError("the schema lacks that type or that option");
  }

  std::string text(std::istreambuf_iterator<char>(std::cin), {});
  dynpb::DynamicMessage message(*type);
  absl::Status status = dynpb::ParseText(text, &message);
  if (status.ok()) status = Redactor(*option).Redact(&message);
  dynpb::TextPrintOptions print;
  print.expand_any = true;
  if (status.ok()) status = dynpb::PrintText(message, &text, print);
  if (status.ok()) std::cout << text;
  return status;
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 4) {
    std::cerr << "usage: redact SCHEMA TYPE OPTION < MESSAGE.txtpb\n";
    return 2;
  }
  const absl::Status status = Run(argv[1], argv[2], argv[3]);
  if (!status.ok()) std::cerr << status.message() << "\n";
  return status.ok() ? 0 : 1;
}
