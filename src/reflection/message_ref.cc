#include "dynpb/message_ref.h"

#include <string>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "dynpb/wire.h"
#include "src/base/limit_errors.h"
#include "src/base/status.h"
#include "src/message/merge.h"
#include "src/message/root.h"
#include "src/message/slots.h"
#include "src/message/walk.h"
#include "src/reflection/accessors.h"
#include "src/reflection/check_type.h"
#include "src/reflection/field_lookup.h"
#include "src/reflection/handle_access.h"
#include "src/reflection/write_value.h"

namespace dynpb {

using internal::Block;
using internal::Field;
using internal::HandleAccess;

absl::Status MessageRef::CheckAndSet(FieldKey field, const Value& value) const {
  const Field* found = LookUp(*layout_, field);
  if (found == nullptr) return NoSuchField(field);
  if (!found->is_string()) PublishAccessor(*layout_, *found);
  return SetField(*mutable_block_, *found, value, root_->arena());
}

absl::Status MessageRef::ClearField(FieldKey field) const {
  const Field* found = LookUp(*layout_, field);
  if (found == nullptr) return NoSuchField(field);
  internal::ClearField(*mutable_block_, *found);
  return absl::OkStatus();
}

absl::Status MessageRef::ClearOneof(std::string_view oneof) const {
  DYNPB_ASSIGN_OR_RETURN(const OneofDescriptor* found,
                         LookUpOneof(*layout_, oneof));
  return ClearOneof(*found);
}

absl::Status MessageRef::ClearOneof(const OneofDescriptor& oneof) const {
  DYNPB_ASSIGN_OR_RETURN(const FieldDescriptor* member, WhichOneof(oneof));
  return member == nullptr ? absl::OkStatus() : ClearField(member);
}

absl::StatusOr<MessageRef> MessageRef::Mutable(FieldKey field) const {
  const Field* found = LookUp(*layout_, field);
  if (found == nullptr) return NoSuchField(field);
  if (!found->is_message() || found->is_repeated()) {
    return NotA("a singular message", *found);
  }
  return MessageRef(&found->child(),
                    &MutableMessage(*mutable_block_, *found, root_->arena()),
                    root_);
}

absl::StatusOr<ListRef> MessageRef::MutableList(FieldKey field) const {
  const Field* found = LookUp(*layout_, field);
  if (found == nullptr) return NoSuchField(field);
  if (!found->is_list()) return NotA("a list", *found);
  return HandleAccess::FieldRef<ListRef>(*found, *mutable_block_, *root_);
}

absl::StatusOr<MapRef> MessageRef::MutableMap(FieldKey field) const {
  const Field* found = LookUp(*layout_, field);
  if (found == nullptr) return NoSuchField(field);
  if (!found->is_map()) return NotA("a map", *found);
  return HandleAccess::FieldRef<MapRef>(*found, *mutable_block_, *root_);
}

absl::Status MessageRef::SetUnknownFields(std::string_view records) const {
  if (records.size() > Limits().max_message_bytes) {
    return internal::TooLarge(Limits());
  }
  RecordReader reader(records);
  for (Record record; reader.Next(&record);) continue;
  DYNPB_RETURN_IF_ERROR(reader.status());
  if (records.empty()) {
    ClearUnknownFields(*mutable_block_);
  } else {
    internal::Arena& arena = root_->arena();
    BorrowUnknownFields(*mutable_block_, arena.Copy(records), arena);
  }
  return absl::OkStatus();
}

void MessageRef::DiscardUnknownFields() const {
  for (internal::Walk walk(*layout_, *block_); walk.Next();) {
    // Whatever lies below a mutable message is mutable.
    ClearUnknownFields(const_cast<Block&>(walk.message()));
  }
}

void MessageRef::Clear() const { root_->Clear(*mutable_block_); }

absl::Status MessageRef::MergeFrom(MessageView other) const {
  DYNPB_RETURN_IF_ERROR(CheckType(other, descriptor()));
  const auto merge = [&](const Block& from) {
    absl::Cleanup empty = [this] { *mutable_block_ = Block(); };
    const bool fits = Merge(*layout_, from, *mutable_block_, root_->arena());
    std::move(empty).Cancel();
    return fits ? absl::OkStatus() : internal::TooManyElements();
  };
  if (!root_->Owns(other.block_)) return merge(*other.block_);
  // One may contain the other, so the merge reads a snapshot.
  internal::Arena scratch;
  return merge(Clone(*layout_, *other.block_, scratch));
}

absl::Status MessageRef::CopyFrom(MessageView other,
                                  const Limits& limits) const {
  if (other.descriptor().full_name() != descriptor().full_name()) {
    return CheckType(other, descriptor());
  }
  if (other.block_ == block_ && other.layout_ == layout_)
    return absl::OkStatus();
  absl::Cleanup clear = [this] { Clear(); };
  if (other.layout_ == layout_) {
    internal::Arena scratch;
    const Block& from = root_->Owns(other.block_)
                            ? Clone(*layout_, *other.block_, scratch)
                            : *other.block_;
    Clear();
    CopyInto(*layout_, from, *mutable_block_, root_->arena());
  } else {
    SerializeOptions serialize;
    ParseOptions parse;
    serialize.allow_partial = parse.allow_partial = true;
    serialize.limits = parse.limits = limits;
    std::string bytes;
    DYNPB_RETURN_IF_ERROR(other.SerializeToString(&bytes, serialize));
    DYNPB_RETURN_IF_ERROR(ParseFromString(bytes, parse));
  }
  std::move(clear).Cancel();
  return absl::OkStatus();
}

}  // namespace dynpb
