// Reads a value some levels down. The names are looked up once:
//
//   auto id = dynpb::CompiledPath::Create(*type, "customer.id").value();
//   absl::StatusOr<int64_t> value = id.Get<int64_t>(order);
//
// A path is immutable and safe to share between threads. It keeps its type's
// pool alive.

#ifndef DYNPB_COMPILED_PATH_H_
#define DYNPB_COMPILED_PATH_H_

#include <memory>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "dynpb/descriptor.h"
#include "dynpb/dynamic_message.h"

namespace dynpb {

class CompiledPath {
 public:
  // `path` is field names or JSON names, joined by dots. An extension is its
  // full name in brackets: `customer.[acme.tier]`. All but the last are
  // singular messages. Anything else is `InvalidArgument`.
  static absl::StatusOr<CompiledPath> Create(const MessageDescriptor& type,
                                             std::string_view path);

  // There is no moved-from state.
  CompiledPath(const CompiledPath&) = default;
  CompiledPath& operator=(const CompiledPath&) = default;

  const MessageDescriptor& type() const {
    return fields_[0]->containing_type();
  }
  // The fields that the path names, in order. Never empty.
  absl::Span<const FieldDescriptor* const> fields() const { return fields_; }

  // Each acts on the last field as `message`'s own call would, and takes only a
  // message of `type()`. An unset message on the way reads as empty.
  template <typename T>
  absl::StatusOr<T> Get(MessageView message) const {
    const absl::StatusOr<MessageView> holder = Holder(message);
    if (!holder.ok()) return holder.status();
    return holder->Get<T>(fields_.back());
  }
  absl::StatusOr<bool> Has(MessageView message) const;

 private:
  explicit CompiledPath(std::vector<const FieldDescriptor*> fields);

  absl::StatusOr<MessageView> Holder(MessageView message) const;

  std::vector<const FieldDescriptor*> fields_;
  std::shared_ptr<const DescriptorPool> pool_;
};

}  // namespace dynpb

#endif  // DYNPB_COMPILED_PATH_H_
