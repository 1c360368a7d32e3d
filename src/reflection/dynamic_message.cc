#include "dynpb/dynamic_message.h"

#include <utility>

#include "src/message/handle_access.h"
#include "src/message/merge.h"
#include "src/message/slots.h"
#include "src/message/tree.h"

namespace dynpb {

using internal::Tree;

DynamicMessage::DynamicMessage(const MessageDescriptor& type)
    : MessageView(&internal::Layout::Of(type), nullptr),
      pool_(type.file().pool().shared_from_this()) {
  Plant();
}

DynamicMessage::DynamicMessage(const MessageView& other)
    : DynamicMessage(other.descriptor()) {
  CopyInto(*layout_, *other.block_, tree_->root(), tree_->arena());
}

DynamicMessage::DynamicMessage(const DynamicMessage& other)
    : DynamicMessage(static_cast<const MessageView&>(other)) {}

DynamicMessage::DynamicMessage(DynamicMessage&& other) noexcept
    : MessageView(other.layout_,
                  std::exchange(other.block_, &internal::kEmptyMessage)),
      // NOLINTNEXTLINE(performance-move-constructor-init): both keep the type.
      pool_(other.pool_),
      tree_(std::exchange(other.tree_, nullptr)) {}

DynamicMessage& DynamicMessage::operator=(const DynamicMessage& other) {
  if (this != &other) DynamicMessage(other).swap(*this);
  return *this;
}

DynamicMessage& DynamicMessage::operator=(DynamicMessage&& other) noexcept {
  DynamicMessage(std::move(other)).swap(*this);
  return *this;
}

DynamicMessage::~DynamicMessage() { Tree::Delete(tree_); }

void DynamicMessage::swap(DynamicMessage& other) noexcept {
  std::swap(layout_, other.layout_);
  std::swap(block_, other.block_);
  std::swap(pool_, other.pool_);
  std::swap(tree_, other.tree_);
}

size_t DynamicMessage::MemoryUsed() const {
  return tree_ == nullptr ? 0 : tree_->used();
}

size_t DynamicMessage::MemoryReserved() const {
  return tree_ == nullptr ? 0 : tree_->reserved();
}

void DynamicMessage::Plant() {
  tree_ = Tree::New(*layout_);
  block_ = &tree_->root();
}

MessageRef DynamicMessage::ref() {
  if (tree_ == nullptr) Plant();
  return internal::HandleAccess::Ref(*layout_, tree_->root(), *tree_);
}

MessageRef::MessageRef(DynamicMessage* message) : MessageRef(message->ref()) {}

}  // namespace dynpb
