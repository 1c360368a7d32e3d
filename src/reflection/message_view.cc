#include "dynpb/message_view.h"

#include <vector>

#include "absl/numeric/bits.h"
#include "src/base/status.h"
#include "src/message/equality.h"
#include "src/message/required.h"
#include "src/message/slots.h"
#include "src/reflection/accessors.h"
#include "src/reflection/check_type.h"
#include "src/reflection/field_lookup.h"
#include "src/reflection/read_value.h"

namespace dynpb {

using internal::Field;

bool MessageView::Read(FieldKey key, Value* value) const {
  const Field* field = LookUp(*layout_, key);
  if (field == nullptr) return false;
  PublishAccessor(*layout_, *field);
  *value = ValueOf(*block_, *field, FindSlot(*block_, *field));
  return true;
}

absl::Status MessageView::NoSuchField(FieldKey key) const {
  return internal::NoSuchField(*layout_, key);
}

absl::Status MessageView::CannotRead(FieldKey key, Value::Kind wanted) const {
  const Field& field = *LookUp(*layout_, key);
  return AtField(field, Value::CannotRead(field.descriptor->kind(), wanted));
}

ViewOr<ListView> MessageView::GetList(FieldKey field) const {
  return Get<ListView>(field);
}

ViewOr<MapView> MessageView::GetMap(FieldKey field) const {
  return Get<MapView>(field);
}

absl::StatusOr<bool> MessageView::Has(FieldKey field) const {
  const Field* found = LookUp(*layout_, field);
  if (found == nullptr) return NoSuchField(field);
  return FindSlot(*block_, *found) != nullptr;
}

absl::StatusOr<const FieldDescriptor*> MessageView::WhichOneof(
    std::string_view oneof) const {
  DYNPB_ASSIGN_OR_RETURN(const OneofDescriptor* found,
                         LookUpOneof(*layout_, oneof));
  return WhichOneof(*found);
}

absl::StatusOr<const FieldDescriptor*> MessageView::WhichOneof(
    const OneofDescriptor& oneof) const {
  DYNPB_RETURN_IF_ERROR(internal::CheckType(*this, oneof.containing_type()));
  const Field* member = internal::WhichOneof(*layout_, *block_, oneof);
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
