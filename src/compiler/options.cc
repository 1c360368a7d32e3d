#include "dynpb/options.h"

#include <array>
#include <cstddef>
#include <deque>
#include <mutex>
#include <string_view>

#include "absl/base/attributes.h"
#include "absl/base/optimization.h"
#include "src/base/status.h"
#include "src/codec/parser.h"
#include "src/compiler/options_type.h"
#include "src/descriptor/pool_data.h"
#include "src/message/arena.h"
#include "src/message/slots.h"
#include "src/reflection/handle_access.h"

namespace dynpb {
namespace {

using internal::DataOf;
using internal::HandleAccess;
using internal::Target;
using Parsed = absl::StatusOr<MessageView>;

// Where a descriptor stands.
struct Owner {
  Target target;
  const FileDescriptor& file;
};
Owner OwnerOf(const FileDescriptor& file) { return {Target::kFile, file}; }
Owner OwnerOf(const MessageDescriptor& type) {
  return {Target::kMessage, type.file()};
}
Owner OwnerOf(const FieldDescriptor& field) {
  return {Target::kField, field.file()};
}
Owner OwnerOf(const OneofDescriptor& oneof) {
  return {Target::kOneof, oneof.containing_type().file()};
}
Owner OwnerOf(const EnumDescriptor& type) {
  return {Target::kEnum, type.file()};
}
Owner OwnerOf(const EnumValueDescriptor& value) {
  return {Target::kEnumValue, value.type().file()};
}
Owner OwnerOf(const ServiceDescriptor& service) {
  return {Target::kService, service.file()};
}
Owner OwnerOf(const MethodDescriptor& method) {
  return {Target::kMethod, method.service().file()};
}

ParseOptions ForOptions() {
  ParseOptions parse;
  // Options that are set field by field may leave out required ones.
  parse.allow_partial = true;
  parse.alias_input = true;  // The bytes are the pool's.
  return parse;
}

// The options of a pool that have been asked for. They are bare blocks, since a
// `DynamicMessage` would keep the pool alive for ever.
class ParsedOptions : public internal::LazyValue {
 public:
  explicit ParsedOptions(const DescriptorPool& pool) : pool_(pool) {}

  // Parses `bytes` and sets `cached`, unless another thread has done so.
  const Parsed& Add(Target target, std::string_view bytes,
                    const internal::CachedPointer& cached) const {
    const std::scoped_lock lock(mutex_);
    if (const auto* parsed = cached.Get<Parsed>()) return *parsed;
    const Parsed*& empty = empty_[static_cast<size_t>(target)];
    const Parsed* parsed = bytes.empty() && empty != nullptr
                               ? empty
                               : &all_.emplace_back(Parse(target, bytes));
    if (bytes.empty()) empty = parsed;
    cached.Set(parsed);
    return *parsed;
  }

 private:
  Parsed Parse(Target target, std::string_view bytes) const {
    const auto& layout = internal::Layout::Of(OptionsType(pool_, target));
    internal::Block& message = NewMessage(layout, arena_);
    DYNPB_RETURN_IF_ERROR(
        MergeBinary(bytes, layout, message, arena_, ForOptions()));
    return HandleAccess::View(layout, message);
  }

  const DescriptorPool& pool_;
  mutable std::mutex mutex_;  // Guards the rest.
  mutable internal::Arena arena_;
  mutable std::deque<Parsed> all_;
  // What the descriptors without options share, by `Target`.
  mutable std::array<const Parsed*, static_cast<size_t>(Target::kMethod) + 1>
      empty_ = {};
};

template <typename Descriptor>
ABSL_ATTRIBUTE_NOINLINE const Parsed& AddToPool(const Descriptor& descriptor) {
  const Owner owner = OwnerOf(descriptor);
  const DescriptorPool& pool = owner.file.pool();
  const auto& data = DataOf(descriptor);
  return DataOf(pool)->parsed_options.template Get<ParsedOptions>(pool).Add(
      owner.target, data.options.view(), data.parsed_options);
}

template <typename Descriptor>
const Parsed& Cached(const Descriptor& descriptor) {
  const auto* parsed = DataOf(descriptor).parsed_options.template Get<Parsed>();
  return ABSL_PREDICT_TRUE(parsed != nullptr) ? *parsed : AddToPool(descriptor);
}

// Its strings point into the pool, so one that outlives it does no harm.
template <typename Descriptor>
absl::StatusOr<DynamicMessage> Owned(const Descriptor& descriptor) {
  const Owner owner = OwnerOf(descriptor);
  const DescriptorPool& pool = owner.file.pool();
  DynamicMessage options(OptionsType(pool, owner.target));
  // Its type is of this pool, or else of one that is never freed.
  HandleAccess::pool(options) = pool.shared_from_this();
  DYNPB_RETURN_IF_ERROR(
      options.ParseFromString(DataOf(descriptor).options.view(), ForOptions()));
  return options;
}

}  // namespace

const Parsed& OptionsOf(const FileDescriptor& file) { return Cached(file); }
const Parsed& OptionsOf(const MessageDescriptor& type) { return Cached(type); }
const Parsed& OptionsOf(const FieldDescriptor& field) { return Cached(field); }
const Parsed& OptionsOf(const OneofDescriptor& oneof) { return Cached(oneof); }
const Parsed& OptionsOf(const EnumDescriptor& type) { return Cached(type); }
const Parsed& OptionsOf(const EnumValueDescriptor& value) {
  return Cached(value);
}
const Parsed& OptionsOf(const ServiceDescriptor& service) {
  return Cached(service);
}
const Parsed& OptionsOf(const MethodDescriptor& method) {
  return Cached(method);
}

absl::StatusOr<DynamicMessage> GetOptions(const FileDescriptor& file) {
  return Owned(file);
}
absl::StatusOr<DynamicMessage> GetOptions(const MessageDescriptor& type) {
  return Owned(type);
}
absl::StatusOr<DynamicMessage> GetOptions(const FieldDescriptor& field) {
  return Owned(field);
}
absl::StatusOr<DynamicMessage> GetOptions(const OneofDescriptor& oneof) {
  return Owned(oneof);
}
absl::StatusOr<DynamicMessage> GetOptions(const EnumDescriptor& type) {
  return Owned(type);
}
absl::StatusOr<DynamicMessage> GetOptions(const EnumValueDescriptor& value) {
  return Owned(value);
}
absl::StatusOr<DynamicMessage> GetOptions(const ServiceDescriptor& service) {
  return Owned(service);
}
absl::StatusOr<DynamicMessage> GetOptions(const MethodDescriptor& method) {
  return Owned(method);
}

}  // namespace dynpb
