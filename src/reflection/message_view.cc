#include "dynpb/message_view.h"

#include "absl/numeric/bits.h"
#include "src/base/status.h"
#include "src/message/equality.h"
#include "src/message/required.h"
#include "src/message/slots.h"
#include "src/reflection/field_lookup.h"
#include "src/reflection/read_value.h"

namespace dynpb {

using internal::Field;

const MessageDescriptor& MessageView::descriptor() const {
  return layout_->type();
}

bool MessageView::Read(const FieldKey& key, Value* value) const {
  const Field* field = LookUp(*layout_, key);
  if (field == nullptr) return false;
  *value = ValueOf(*block_, *field, FindSlot(*block_, *field));
  return true;
}

absl::Status MessageView::NoSuchField(FieldKey key) const {
  return internal::NoSuchField(*layout_, key);
}

absl::Status MessageView::AtField(FieldKey key,
                                  const absl::Status& status) const {
  return internal::AtField(*LookUp(*layout_, key), status);
}

absl::StatusOr<bool> MessageView::Has(FieldKey field) const {
  const Field* found = LookUp(*layout_, field);
  if (found == nullptr) return NoSuchField(field);
  return FindSlot(*block_, *found) != nullptr;
}

absl::StatusOr<const FieldDescriptor*> MessageView::WhichOneof(
    std::string_view oneof) const {
  const OneofDescriptor* found = descriptor().FindOneof(oneof);
  if (found == nullptr) {
    return absl::NotFoundError(internal::Cat(
        descriptor().full_name(), " has no oneof ", internal::Quoted(oneof)));
  }
  const Field* member = internal::WhichOneof(*layout_, *block_, *found);
  return member == nullptr ? nullptr : member->descriptor;
}

PresentFields MessageView::fields() const {
  PresentFields fields;
  fields.reserve(static_cast<size_t>(absl::popcount(block_->present)));
  ForEachField(*layout_, *block_, [&](const Field& field, const char* slot) {
    fields.push_back({*field.descriptor, ValueOf(*block_, field, slot)});
    return true;
  });
  return fields;
}

std::string_view MessageView::unknown_fields() const {
  return UnknownFields(*block_);
}

std::vector<std::string> MessageView::MissingRequiredFields() const {
  return MissingRequired(*layout_, *block_);
}

bool operator==(const MessageView& a, const MessageView& b) {
  return a.layout_ == b.layout_ && Equal(*a.layout_, *a.block_, *b.block_);
}

}  // namespace dynpb
