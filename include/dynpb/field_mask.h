// Checks a `google.protobuf.FieldMask`, and merges under it, as PATCH needs.
//
//   absl::StatusOr<dynpb::FieldMask> mask = dynpb::FieldMask::FromMessage(
//       stored.descriptor(), *request.Get<dynpb::MessageView>("update_mask"));
//   if (!mask.ok()) return mask.status();
//   return mask->Merge(*request.Get<dynpb::MessageView>("order"), &stored);
//
// A mask is immutable and safe to share between threads. It keeps its type's
// pool alive.

#ifndef DYNPB_FIELD_MASK_H_
#define DYNPB_FIELD_MASK_H_

#include <memory>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "dynpb/descriptor.h"
#include "dynpb/dynamic_message.h"

namespace dynpb {

// The defaults are what `field_mask.proto` specifies. Many APIs set both.
struct FieldMaskOptions {
  // A submessage that ends a path is replaced, where it would be merged into.
  bool replace_messages = false;

  // A list or a map that ends a path is replaced, where it would be added to.
  bool replace_repeated = false;
};

class FieldMask {
 public:
  // A path is field names joined by dots. All but its last are singular
  // messages. Anything else is `InvalidArgument`, but for the lone path "*",
  // which stands for the whole message.
  static absl::StatusOr<FieldMask> FromPaths(
      const MessageDescriptor& type, const std::vector<std::string>& paths);

  // The same for a `google.protobuf.FieldMask` of any pool.
  static absl::StatusOr<FieldMask> FromMessage(const MessageDescriptor& type,
                                               MessageView mask);

  const MessageDescriptor& type() const { return *type_; }

  // The canonical form: sorted, and without a path that another covers.
  std::vector<std::string> paths() const;

  // Gives the masked fields of `to` their values in `from`. A masked scalar
  // that `from` lacks is cleared. A mask without paths changes nothing, and "*"
  // replaces everything. Both messages are of `type()`, and may overlap. After
  // an exception `to` is empty or unchanged.
  absl::Status Merge(MessageView from, MessageRef to,
                     const FieldMaskOptions& options = {}) const;

 private:
  explicit FieldMask(const MessageDescriptor& type);

  std::shared_ptr<const DescriptorPool> pool_;
  const MessageDescriptor* type_;
  std::vector<std::vector<const FieldDescriptor*>> paths_;  // "*" is empty.
};

}  // namespace dynpb

#endif  // DYNPB_FIELD_MASK_H_
