#include "dynpb/dynamic_message.h"

#include <utility>

#include "absl/base/optimization.h"
#include "src/message/merge.h"
#include "src/message/root.h"
#include "src/message/slots.h"
#include "src/reflection/handle_access.h"

namespace dynpb {

using internal::Root;

DynamicMessage::DynamicMessage(const MessageDescriptor& type)
    : MessageView(&internal::Layout::Of(type), nullptr),
      pool_(type.file().pool().shared_from_this()),
      own_layout_(layout_) {
  AllocateRoot();
}

DynamicMessage::DynamicMessage(const MessageView& other)
    : DynamicMessage(other.descriptor()) {
  CopyInto(*layout_, *other.block_, root_->message(), root_->arena());
}

DynamicMessage::DynamicMessage(const DynamicMessage& other)
    : DynamicMessage(static_cast<const MessageView&>(other)) {}

DynamicMessage::DynamicMessage(DynamicMessage&& other) noexcept
    : MessageView(other.layout_,
                  std::exchange(other.block_, &internal::kEmptyMessage)),
      // NOLINTNEXTLINE(performance-move-constructor-init): both keep the type.
      pool_(other.pool_),
      own_layout_(other.own_layout_),
      root_(std::exchange(other.root_, nullptr)) {}

DynamicMessage& DynamicMessage::operator=(const DynamicMessage& other) {
  if (this != &other) DynamicMessage(other).swap(*this);
  return *this;
}

DynamicMessage& DynamicMessage::operator=(DynamicMessage&& other) noexcept {
  DynamicMessage(std::move(other)).swap(*this);
  return *this;
}

DynamicMessage::~DynamicMessage() { Root::Delete(root_); }

void DynamicMessage::swap(DynamicMessage& other) noexcept {
  std::swap(layout_, other.layout_);
  std::swap(block_, other.block_);
  std::swap(pool_, other.pool_);
  std::swap(own_layout_, other.own_layout_);
  std::swap(root_, other.root_);
}

void DynamicMessage::Compact() { DynamicMessage(*this).swap(*this); }

size_t DynamicMessage::MemoryUsed() const {
  return root_ == nullptr ? 0 : root_->used();
}

size_t DynamicMessage::MemoryReserved() const {
  return root_ == nullptr ? 0 : root_->reserved();
}

void DynamicMessage::AllocateRoot() {
  root_ = Root::New(*own_layout_);
  block_ = &root_->message();
}

MessageRef DynamicMessage::ref() {
  if (root_ == nullptr) AllocateRoot();
  // Undoes an assignment through a `MessageView&`.
  if (ABSL_PREDICT_FALSE(layout_ != own_layout_ ||
                         block_ != &root_->message())) {
    layout_ = own_layout_;
    block_ = &root_->message();
  }
  return internal::HandleAccess::Ref(*layout_, root_->message(), *root_);
}

MessageRef::MessageRef(DynamicMessage* message) : MessageRef(message->ref()) {}

}  // namespace dynpb
