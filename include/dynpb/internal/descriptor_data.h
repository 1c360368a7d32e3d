// Not part of the API. What descriptors hold. All of it lives on the arena of
// their pool, and is kept small because most types of a schema are never used.

#ifndef DYNPB_INTERNAL_DESCRIPTOR_DATA_H_
#define DYNPB_INTERNAL_DESCRIPTOR_DATA_H_

#include <cstdint>
#include <cstring>
#include <string_view>

#include "absl/types/span.h"
#include "dynpb/internal/lazy.h"

namespace dynpb {

class DescriptorPool;
class EnumDescriptor;
class EnumValueDescriptor;
class FieldDescriptor;
class FileDescriptor;
class MessageDescriptor;
class MethodDescriptor;
class OneofDescriptor;
class ServiceDescriptor;
enum class FieldType : uint8_t;

namespace internal {

struct DescriptorAccess;
struct FieldAccessor;
struct FileDetails;
struct PoolData;
struct TypeDetails;
enum class WellKnown : uint8_t;

// The base of descriptors, which are known by their address.
class Pinned {
 public:
  Pinned() = default;
  Pinned(const Pinned&) = delete;
  Pinned& operator=(const Pinned&) = delete;
  ~Pinned() = default;
};

// A string in the room of one pointer, or no string, which reads as empty.
class PoolString {
 public:
  using Size = uint32_t;

  PoolString() = default;
  // `sized` points at a `Size`, unaligned, which that many bytes follow.
  explicit PoolString(const char* sized) : sized_(sized) {}

  bool has_value() const { return sized_ != nullptr; }
  std::string_view view() const {
    if (!has_value()) return "";
    Size size = 0;
    std::memcpy(&size, sized_, sizeof(size));
    return {sized_ + sizeof(size), size};
  }

 private:
  const char* sized_ = nullptr;
};

// A full name with a leading dot, as descriptor sets spell it.
struct QualifiedName {
  std::string_view dotted() const { return {text, size}; }
  std::string_view full() const { return {text + 1, size - size_t{1}}; }
  std::string_view last() const { return {text + size - last_size, last_size}; }

  const char* text = nullptr;
  uint32_t size = 0;
  uint32_t last_size = 0;
};

// What only an extension or a field with a default needs.
struct FieldDetails {
  const FileDescriptor* file = nullptr;
  const MessageDescriptor* scope = nullptr;
  // As a descriptor set spells it. Unset unless the schema gives a default.
  PoolString default_text;
  PoolString default_string;
  uint64_t default_bits = 0;
};

struct FieldData {
  PoolString name;
  PoolString json_name;
  PoolString options;
  CachedPointer parsed_options;
  const MessageDescriptor* containing_type = nullptr;
  // Also the oneof that a descriptor set gives a proto3 `optional` field.
  const OneofDescriptor* oneof = nullptr;
  const MessageDescriptor* message_type = nullptr;
  const EnumDescriptor* enum_type = nullptr;
  const FieldDetails* details = nullptr;
  CachedPointer accessor;
  int32_t number = 0;
  FieldType type{};
  // Descriptors are value-initialized, which clears these.
  bool is_extension : 1;
  bool is_repeated : 1;
  bool is_map : 1;
  bool is_required : 1;
  bool is_packed : 1;
  bool has_presence : 1;
  bool validates_utf8 : 1;
  bool proto3_optional : 1;
  bool debug_redact : 1;
};

struct OneofData {
  PoolString name;
  PoolString options;
  CachedPointer parsed_options;
  const MessageDescriptor* containing_type = nullptr;
  absl::Span<const FieldDescriptor> fields;
};

struct EnumValueData {
  PoolString name;
  PoolString json_name;
  PoolString options;
  CachedPointer parsed_options;
  const EnumDescriptor* type = nullptr;
  int32_t number = 0;
};

// What messages and enums have in common.
struct TypeData {
  QualifiedName name;
  PoolString options;
  CachedPointer parsed_options;
  const FileDescriptor* file = nullptr;
  const MessageDescriptor* containing_type = nullptr;
  // Null if the type has no ranges, reserved names or stated visibility.
  const TypeDetails* details = nullptr;
  // The tables behind the `Find` functions.
  Lazy index;
  // Whether other files may refer to the type.
  bool is_exported = true;
};

struct EnumData : TypeData {
  bool is_closed = false;
  // How many of the first values have their position as their number.
  uint32_t counted_from_zero = 0;
  absl::Span<const EnumValueDescriptor> values;
  Lazy json_names;
};

struct MessageData : TypeData {
  bool is_map_entry = false;
  bool is_message_set = false;
  WellKnown well_known{};
  // Those of `oneofs` that are not made up for proto3 `optional` fields.
  uint32_t declared_oneof_count = 0;
  absl::Span<const FieldDescriptor> fields;
  absl::Span<const OneofDescriptor> oneofs;
  absl::Span<const MessageDescriptor> messages;
  absl::Span<const EnumDescriptor> enums;
  absl::Span<const FieldDescriptor> extensions;
  Lazy layout;
  Lazy accessors;
};

struct MethodData {
  PoolString name;
  PoolString options;
  CachedPointer parsed_options;
  const ServiceDescriptor* service = nullptr;
  const MessageDescriptor* input_type = nullptr;
  const MessageDescriptor* output_type = nullptr;
  bool client_streaming = false;
  bool server_streaming = false;
};

struct ServiceData {
  QualifiedName name;
  PoolString options;
  CachedPointer parsed_options;
  const FileDescriptor* file = nullptr;
  absl::Span<const MethodDescriptor> methods;
  Lazy index;
};

struct FileData {
  PoolString name;
  PoolString package;
  PoolString options;
  CachedPointer parsed_options;
  const DescriptorPool* pool = nullptr;
  const FileDetails* details = nullptr;
  absl::Span<const FileDescriptor* const> imports;
  absl::Span<const MessageDescriptor> messages;
  absl::Span<const EnumDescriptor> enums;
  absl::Span<const FieldDescriptor> extensions;
  absl::Span<const ServiceDescriptor> services;
};

}  // namespace internal
}  // namespace dynpb

#endif  // DYNPB_INTERNAL_DESCRIPTOR_DATA_H_
