#include "src/compiler/option_encoder.h"

#include <algorithm>
#include <cstddef>

#include "dynpb/wire.h"
#include "src/base/limit_errors.h"
#include "src/base/status.h"
#include "src/compiler/option_value.h"
#include "src/compiler/parse/option.h"
#include "src/descriptor/unknown_name.h"

namespace dynpb::internal {
namespace {

// An entry of `set_fields_`, with the room that the table leaves as it grows.
constexpr size_t kSetFieldSize = 40;

std::string NameOf(const OptionStatement& statement) {
  std::string name;
  for (const auto& [part, is_extension] : statement.name) {
    if (!name.empty()) name += '.';
    name += is_extension ? Cat("(", part, ")") : std::string(part);
  }
  return Cat("option ", Quoted(name));
}

std::string EditionText(int32_t number) {
  const std::optional<Edition> edition = FindEdition(number);
  return edition.has_value() ? std::string(EditionName(*edition)) : Cat(number);
}

absl::Status CheckEdition(const OptionTraits& traits, std::string_view name,
                          Edition edition) {
  if (!traits.support.has_value()) return absl::OkStatus();
  const FeatureSupport& support = *traits.support;
  const auto number = static_cast<int32_t>(edition);
  if (number < support.introduced) {
    return Invalid(Quoted(name), " needs edition ",
                   EditionText(*support.introduced), " or later");
  }
  if (support.removed.has_value() && number >= *support.removed) {
    return Invalid(
        Quoted(name), " was removed in edition ", EditionText(*support.removed),
        support.removal_error ? Cat(": ", Quoted(*support.removal_error)) : "");
  }
  return absl::OkStatus();
}

}  // namespace

void OptionEncoder::Begin(const OptionOwner& owner, std::string_view bytes) {
  owner_ = owner;
  bytes_ = bytes;
  set_fields_.clear();
}

void OptionEncoder::Add(const OptionStatement& statement) {
  // A hint for a misspelt name takes a pass over all extensions.
  if (diagnostics_.full()) return;
  // The text is copied for the parser, and the record as it is enclosed.
  const size_t copies = 3 * statement.value.text.size();
  if (!diagnostics_.Borrow(owner_.site.At(statement.at), copies)) return;
  const char* fault = statement.at;
  absl::Status status = FindPath(statement);
  if (status.ok() && IsSet()) status = Invalid("it is already set");
  if (status.ok()) status = WriteValue(statement.value, &fault);
  if (status.ok()) {
    fault = statement.at;
    status = Note(*owner_.options_type, record_, Node{0}, /*depth=*/0);
  }
  diagnostics_.Return(copies);
  if (!status.ok()) {
    diagnostics_.Report(owner_.site.At(fault), At(NameOf(statement), status));
  } else if (diagnostics_.Charge(owner_.site.At(fault), 2 * record_.size())) {
    bytes_ += record_;
  }
}

absl::StatusOr<const FieldDescriptor*> OptionEncoder::FindField(
    const MessageDescriptor& type, const OptionNamePart& part) const {
  if (part.is_extension) {
    DYNPB_ASSIGN_OR_RETURN(
        const Symbol symbol,
        owner_.symbols->Find(part.name, owner_.scope, Wanted::kExtension));
    const auto* field = As<FieldDescriptor>(symbol);
    if (field != nullptr && &field->containing_type() == &type) return field;
    return Invalid(Quoted(part.name), " is no extension of ",
                   Quoted(type.full_name()));
  }
  if (const FieldDescriptor* field = type.FindField(part.name)) return field;
  return Invalid(NoFieldText(type, part.name));
}

absl::Status OptionEncoder::FindPath(const OptionStatement& statement) {
  if (statement.name[0].name == "uninterpreted_option") {
    return Invalid("this name is reserved");
  }
  const bool is_feature = StartsWith(statement, "features");
  if (is_feature && owner_.edition < Edition::k2023) {
    return Invalid("features need an edition, and this file is ",
                   EditionName(owner_.edition));
  }
  path_.clear();
  const MessageDescriptor* type = owner_.options_type;
  for (const OptionNamePart& part : statement.name) {
    if (type == nullptr)
      return Invalid(Quoted(path_.back()->name()), " is no message");
    if (!path_.empty() && path_.back()->is_repeated()) {
      return Invalid(Quoted(path_.back()->name()),
                     " is repeated, so each element needs a literal in braces");
    }
    if (static_cast<ptrdiff_t>(path_.size()) > limits_.max_depth) {
      return TooDeep(limits_.max_depth);
    }
    DYNPB_ASSIGN_OR_RETURN(const FieldDescriptor* field,
                           FindField(*type, part));
    if (is_feature && &field->file() == owner_.scope.file) {
      return Invalid("a feature cannot be used in the file that defines it");
    }
    path_.push_back(field);
    type = field->message_type();
  }
  return absl::OkStatus();
}

bool OptionEncoder::IsSet() const {
  Node node = 0;
  for (const FieldDescriptor* field : path_) {
    const auto found = set_fields_.find(std::pair(node, field->number()));
    if (found == set_fields_.end()) return false;
    node = found->second;
  }
  return !path_.back()->is_repeated();
}

// Makes `record_` the body of a record of `field`.
absl::Status OptionEncoder::Enclose(const FieldDescriptor& field) {
  std::string outer;
  RecordWriter writer(&outer);
  if (field.type() == FieldType::kGroup) {
    writer.Group(field.number(), record_);
  } else {
    writer.Bytes(field.number(), record_);
  }
  record_ = outer;
  return writer.status();
}

absl::Status OptionEncoder::WriteValue(const OptionValue& value,
                                       const char** fault) {
  *fault = value.at;
  record_.clear();
  size_t messages = path_.size();
  const MessageDescriptor* type = path_.back()->message_type();
  if (type == nullptr) {
    RecordWriter writer(&record_);
    DYNPB_RETURN_IF_ERROR(WriteScalar(*path_[--messages], value, &writer));
  } else if (value.kind != OptionValue::Kind::kLiteral) {
    return Invalid("needs a literal in braces, since it is a message");
  } else if (static_cast<ptrdiff_t>(messages) > limits_.max_depth) {
    return TooDeep(limits_.max_depth);
  } else {
    Limits left = limits_;
    left.max_memory_bytes = diagnostics_.budget().remaining();
    left.max_memory_per_input_byte = 0;
    const TextResult result =
        SerializeLiteral(value.text, *type, static_cast<int>(messages),
                         owner_.symbols, left, &record_);
    if (value.at != nullptr) *fault += 1 + result.offset;
    DYNPB_RETURN_IF_ERROR(result.status);
  }
  while (messages > 0) DYNPB_RETURN_IF_ERROR(Enclose(*path_[--messages]));
  return absl::OkStatus();
}

// Checks and remembers each field that `bytes` sets, at any depth.
absl::Status OptionEncoder::Note(const MessageDescriptor& type,
                                 std::string_view bytes, Node node, int depth) {
  // Where two files gave an extension one number, this walk follows the first,
  // and may take a string for a message. So it bounds the depth for itself.
  if (depth > limits_.max_depth) return TooDeep(limits_.max_depth);
  RecordReader reader(bytes, {limits_});
  for (Record record; reader.Next(&record);) {
    if (set_fields_.size() == most_set_fields_) {
      ++most_set_fields_;
      if (!diagnostics_.Charge(owner_.site, kSetFieldSize)) break;
    }
    const auto fresh = static_cast<Node>(set_fields_.size() + 1);
    const Node child =
        set_fields_.try_emplace({node, record.number}, fresh).first->second;
    const FieldDescriptor* field = FindFieldOrExtension(type, record.number);
    if (field == nullptr) continue;
    DYNPB_RETURN_IF_ERROR(CheckUse(*field, record));
    if (field->message_type() != nullptr) {
      DYNPB_RETURN_IF_ERROR(
          Note(*field->message_type(), record.payload, child, depth + 1));
    }
  }
  return absl::OkStatus();
}

absl::Status OptionEncoder::CheckUse(const FieldDescriptor& field,
                                     const Record& record) {
  const OptionTraits& traits = traits_.Of(field);
  if (owner_.in_named_file && !traits.Allows(owner_.target)) {
    return Invalid(Quoted(field.name()), " cannot be set on ",
                   TraitsOfTarget(owner_.target).noun);
  }
  absl::Status status = CheckEdition(traits, field.name(), owner_.edition);
  if (field.enum_type() == nullptr) return status;
  ForEachVarintIn(record, [&](uint64_t number) {
    if (const auto* value =
            field.enum_type()->FindValue(static_cast<int32_t>(number))) {
      status.Update(
          CheckEdition(traits_.Of(*value), value->name(), owner_.edition));
    }
  });
  return status;
}

}  // namespace dynpb::internal
