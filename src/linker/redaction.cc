#include "src/linker/redaction.h"

#include "dynpb/wire.h"
#include "src/linker/file_link.h"

namespace dynpb::internal {

void Redaction::Add(const FileLink& link) {
  for (const LinkedField& field : link.fields) {
    if (field.data().options.has_value() ||
        !field.model->options.statements.empty()) {
      fields_with_options_.push_back(field.descriptor);
    }
  }
  for (const LinkedValue& value : link.values) {
    if (value.options.Flag(value_option::kDebugRedact)) {
      secret_values_.emplace(&value.descriptor->type(),
                             value.descriptor->number());
    }
  }
}

void Redaction::MarkFields(const DescriptorPool& pool) const {
  const MessageDescriptor* options =
      pool.FindMessage(TraitsOfTarget(Target::kField).options_type);
  if (options == nullptr || secret_values_.empty()) return;
  for (FieldDescriptor* field : fields_with_options_) {
    FieldData& data = DataOf(*field);
    if (HoldsSecretValue(*options, data.options.view())) {
      data.debug_redact = true;
    }
  }
}

// A record counts even if a later one overrides it: to hide is the safe side.
bool Redaction::HoldsSecretValue(const MessageDescriptor& type,
                                 std::string_view bytes) const {
  const DescriptorPool& pool = type.file().pool();
  std::vector<std::pair<const MessageDescriptor*, std::string_view>> unread = {
      {&type, bytes}};
  bool found = false;
  while (!found && !unread.empty()) {
    const MessageDescriptor& holder = *unread.back().first;
    RecordReader reader(unread.back().second);
    unread.pop_back();
    for (Record record; reader.Next(&record);) {
      const FieldDescriptor* field = holder.FindField(record.number);
      if (field == nullptr) field = pool.FindExtension(holder, record.number);
      if (field == nullptr) continue;
      if (field->message_type() != nullptr) {
        unread.emplace_back(field->message_type(), record.payload);
      } else if (field->enum_type() != nullptr) {
        ForEachVarintIn(record, [&](uint64_t number) {
          found |= secret_values_.contains(
              std::pair(field->enum_type(), static_cast<int32_t>(number)));
        });
      }
    }
  }
  return found;
}

}  // namespace dynpb::internal
