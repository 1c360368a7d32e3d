#include "dynpb/list.h"

#include <cstring>

#include "src/base/status.h"
#include "src/message/root.h"
#include "src/reflection/field_lookup.h"
#include "src/reflection/read_value.h"
#include "src/reflection/write_value.h"

namespace dynpb {

using internal::Cell;
using internal::HandleAccess;

namespace {

// The list has an element at `index`.
char* ElementSlot(const internal::Block& message, const internal::Field& field,
                  size_t index) {
  return internal::ListIn(FindSlot(message, field)).at(index, field.value_size);
}

}  // namespace

const FieldDescriptor& ListView::field() const { return *field_->descriptor; }

size_t ListView::size() const { return CountOf(*message_, *field_); }

Value ListView::ElementAt(size_t index) const {
  return ValueIn(*field_, ElementSlot(*message_, *field_, index));
}

absl::Status ListView::PastTheEnd(size_t index) const {
  return AtField(*field_, absl::OutOfRangeError(internal::Cat(
                              "no index ", index, " in a list of ", size())));
}

absl::Status ListRef::Append(const Value& value) const {
  DYNPB_ASSIGN_OR_RETURN(const Cell cell,
                         ConvertAndCopy(*field_, value, root_->arena()));
  return AppendCell(*mutable_message_, *field_, cell, root_->arena());
}

absl::Status ListRef::Set(size_t index, const Value& value) const {
  if (index >= size()) return PastTheEnd(index);
  DYNPB_ASSIGN_OR_RETURN(const Cell cell,
                         ConvertAndCopy(*field_, value, root_->arena()));
  CopyValue(*field_, cell.slot(), ElementSlot(*message_, *field_, index));
  return absl::OkStatus();
}

absl::StatusOr<MessageRef> ListRef::AppendMessage() const {
  if (!field_->is_message()) return NotA("a list of messages", *field_);
  internal::Block& element = NewMessage(field_->child(), root_->arena());
  DYNPB_RETURN_IF_ERROR(AppendCell(*mutable_message_, *field_,
                                   Cell::Of(&element), root_->arena()));
  return HandleAccess::Ref(field_->child(), element, *root_);
}

absl::StatusOr<MessageRef> ListRef::Mutable(size_t index) const {
  if (!field_->is_message()) return NotA("a list of messages", *field_);
  if (index >= size()) return PastTheEnd(index);
  return HandleAccess::Ref(
      field_->child(),
      internal::MessageIn(ElementSlot(*message_, *field_, index)), *root_);
}

absl::Status ListRef::Erase(size_t index) const {
  if (index >= size()) return PastTheEnd(index);
  internal::List& list = internal::ListIn(FindSlot(*message_, *field_));
  const size_t width = field_->value_size;
  --list.size;
  std::memmove(list.at(index, width), list.at(index + 1, width),
               (list.size - index) * width);
  if (list.size == 0) Clear();
  return absl::OkStatus();
}

void ListRef::Clear() const { ClearField(*mutable_message_, *field_); }

}  // namespace dynpb
