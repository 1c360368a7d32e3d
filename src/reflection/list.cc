#include "dynpb/list.h"

#include <algorithm>
#include <atomic>
#include <cstring>

#include "absl/base/attributes.h"
#include "absl/base/optimization.h"
#include "src/base/status.h"
#include "src/message/root.h"
#include "src/reflection/field_lookup.h"
#include "src/reflection/read_value.h"
#include "src/reflection/write_value.h"

namespace dynpb {

using internal::Cell;
using internal::HandleAccess;
using internal::List;

namespace {

// The list has an element at `index`.
char* ElementSlot(const internal::Block& message, const internal::Field& field,
                  size_t index) {
  return internal::ListIn(FindSlot(message, field)).at(index, field.value_size);
}

[[gnu::flatten]] ABSL_ATTRIBUTE_NOINLINE Value
AnyElement(const internal::Block& message, const internal::Field& field,
           size_t index) {
  return ValueIn(field, ElementSlot(message, field, index));
}

}  // namespace

const FieldDescriptor& ListView::field() const { return *field_->descriptor; }

size_t ListView::size() const { return CountOf(*message_, *field_); }

Value ListView::ElementAt(size_t index) const {
  // Most lists are of messages, and this way needs no frame and no switch.
  const auto* child = field_->child_layout.load(std::memory_order_acquire);
  if (child == nullptr || field_->page != 0) {
    return AnyElement(*message_, *field_, index);
  }
  const List& list = internal::ListIn(message_->at(field_->offset));
  return HandleAccess::View(*child, *list.data<internal::Block*>()[index]);
}

absl::Status ListView::PastTheEnd(size_t index) const {
  return AtField(*field_, absl::OutOfRangeError(internal::Cat(
                              "no index ", index, " in a list of ", size())));
}

absl::StatusOr<const void*> ListView::Numbers(Value::Kind kind) const {
  if (kind != field().element_kind()) {
    return NotA(internal::Cat("a list of ", internal::KindName(kind)), *field_);
  }
  return static_cast<const void*>(empty() ? nullptr
                                          : ElementSlot(*message_, *field_, 0));
}

char* ListRef::Extend(size_t count) const {
  size_t room = count;
  if (ABSL_PREDICT_FALSE(first_capacity_ != 0)) {
    if (empty()) room = std::max(count, first_capacity_);
    first_capacity_ = 0;
  }
  internal::Arena& arena = root_->arena();
  List* list = ReserveList(BlockFor(*mutable_message_, *field_, arena), *field_,
                           room, arena);
  if (list == nullptr) return nullptr;
  char* first = list->at(list->size, field_->value_size);
  list->size += static_cast<uint32_t>(count);
  return first;
}

absl::Status ListRef::Append(const Value& value) const {
  DYNPB_ASSIGN_OR_RETURN(const Cell cell,
                         ConvertAndCopy(*field_, value, root_->arena()));
  char* slot = Extend(1);
  if (slot == nullptr) return TooLong(*field_);
  CopyValue(*field_, cell.slot(), slot);
  return absl::OkStatus();
}

bool ListRef::TakesUnchecked(Value::Kind kind) const {
  return kind == field().element_kind() &&
         !internal::DescriptorAccess::is_closed_enum(field());
}

absl::Status ListRef::AppendNumbers(const void* first, size_t count) const {
  if (count == 0) return absl::OkStatus();
  char* slot = count > List::kMaxSize ? nullptr : Extend(count);
  if (slot == nullptr) return TooLong(*field_);
  // The numbers may be what the list held before it was truncated.
  std::memmove(slot, first, count * field_->value_size);
  return absl::OkStatus();
}

absl::Status ListRef::Reserve(size_t size) const {
  if (size > List::kMaxSize) return TooLong(*field_);
  const size_t held = this->size();
  if (held == 0) {
    first_capacity_ = size;
  } else if (size > held) {
    internal::Arena& arena = root_->arena();
    ReserveList(BlockFor(*mutable_message_, *field_, arena), *field_,
                size - held, arena);
  }
  return absl::OkStatus();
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
  char* slot = Extend(1);
  if (slot == nullptr) return TooLong(*field_);
  internal::Store(slot, &element);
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
  List& list = internal::ListIn(FindSlot(*message_, *field_));
  const size_t width = field_->value_size;
  --list.size;
  std::memmove(list.at(index, width), list.at(index + 1, width),
               (list.size - index) * width);
  if (list.size == 0) Clear();
  return absl::OkStatus();
}

absl::Status ListRef::SwapElements(size_t a, size_t b) const {
  if (std::max(a, b) >= size()) return PastTheEnd(std::max(a, b));
  if (a == b) return absl::OkStatus();
  char* first = ElementSlot(*message_, *field_, a);
  std::swap_ranges(first, first + field_->value_size,
                   ElementSlot(*message_, *field_, b));
  return absl::OkStatus();
}

void ListRef::Truncate(size_t size) const {
  if (size == 0) return Clear();
  if (size >= this->size()) return;
  internal::ListIn(FindSlot(*message_, *field_)).size =
      static_cast<uint32_t>(size);
}

void ListRef::Clear() const { ClearField(*mutable_message_, *field_); }

}  // namespace dynpb
