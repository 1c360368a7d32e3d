#include "dynpb/map.h"

#include "src/base/status.h"
#include "src/message/map_storage.h"
#include "src/message/root.h"
#include "src/reflection/field_lookup.h"
#include "src/reflection/read_value.h"
#include "src/reflection/write_value.h"

namespace dynpb {

using internal::Block;
using internal::Cell;
using internal::Field;

namespace {

// Null if there is none.
absl::StatusOr<Block*> EntryFor(const Block& message, const Field& map,
                                const Value& key) {
  DYNPB_ASSIGN_OR_RETURN(const Cell cell, Convert(KeyField(map), key));
  return FindEntry(message, map, cell.slot());
}

}  // namespace

const FieldDescriptor& MapView::field() const { return *field_->descriptor; }

size_t MapView::size() const { return CountOf(*message_, *field_); }

absl::StatusOr<bool> MapView::Has(const Value& key) const {
  DYNPB_ASSIGN_OR_RETURN(const Block* entry, EntryFor(*message_, *field_, key));
  return entry != nullptr;
}

absl::StatusOr<Value> MapView::Find(const Value& key) const {
  DYNPB_ASSIGN_OR_RETURN(const Block* entry, EntryFor(*message_, *field_, key));
  if (entry == nullptr) {
    return AtField(*field_, absl::NotFoundError("no entry for the key"));
  }
  return PartOf(*entry, ValueField(*field_));
}

MapView::value_type MapView::ElementAt(size_t index) const {
  const Block& entry =
      *internal::ListIn(FindSlot(*message_, *field_)).data<Block*>()[index];
  return {PartOf(entry, KeyField(*field_)), PartOf(entry, ValueField(*field_))};
}

absl::Status MapRef::Set(const Value& key, const Value& value) const {
  DYNPB_ASSIGN_OR_RETURN(Block* const entry,
                         NewEntry(*field_, key, &value, root_->arena()));
  return InsertEntry(*mutable_message_, *field_, *entry, root_->arena());
}

absl::StatusOr<MessageRef> MapRef::Mutable(const Value& key) const {
  const Field& value = ValueField(*field_);
  if (!value.is_message()) return NotA("a map of messages", *field_);
  DYNPB_ASSIGN_OR_RETURN(Block * entry, EntryFor(*message_, *field_, key));
  if (entry == nullptr) {
    DYNPB_ASSIGN_OR_RETURN(entry,
                           NewEntry(*field_, key, nullptr, root_->arena()));
    DYNPB_RETURN_IF_ERROR(
        InsertEntry(*mutable_message_, *field_, *entry, root_->arena()));
  }
  return internal::HandleAccess::Ref(
      value.child(), internal::MessageIn(entry->at(value.offset)), *root_);
}

absl::Status MapRef::Erase(const Value& key) const {
  DYNPB_ASSIGN_OR_RETURN(const Cell cell, Convert(KeyField(*field_), key));
  EraseEntry(*mutable_message_, *field_, cell.slot());
  return absl::OkStatus();
}

void MapRef::Clear() const { ClearField(*mutable_message_, *field_); }

}  // namespace dynpb
