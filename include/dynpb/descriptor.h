// Descriptors: the types of a loaded schema.
//
//   const dynpb::MessageDescriptor* type = pool->FindMessage("shop.Order");
//   for (const dynpb::FieldDescriptor& field : type->fields()) {
//     std::cout << field.number() << " " << field.name() << "\n";
//   }
//
// A `DescriptorPool` owns every descriptor and every string that they return.
// All are immutable, safe to share between threads, and valid as long as the
// pool. Two descriptors are the same if their addresses are. A `Find` function
// returns null where there is no match. Full names have no leading dot.

#ifndef DYNPB_DESCRIPTOR_H_
#define DYNPB_DESCRIPTOR_H_

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#include "absl/types/span.h"
#include "dynpb/internal/lazy.h"

namespace dynpb {

class DescriptorPool;
class EnumDescriptor;
class FileDescriptor;
class MessageDescriptor;
class OneofDescriptor;
class ServiceDescriptor;

namespace internal {
struct DescriptorAccess;
}  // namespace internal

// The numbers are those of `google.protobuf.FieldDescriptorProto.Type`.
enum class FieldType : uint8_t {
  kDouble = 1,
  kFloat = 2,
  kInt64 = 3,
  kUint64 = 4,
  kInt32 = 5,
  kFixed64 = 6,
  kFixed32 = 7,
  kBool = 8,
  kString = 9,
  kGroup = 10,  // A proto2 group, or a message field with delimited encoding.
  kMessage = 11,
  kBytes = 12,
  kUint32 = 13,
  kEnum = 14,
  kSfixed32 = 15,
  kSfixed64 = 16,
  kSint32 = 17,
  kSint64 = 18,
};

// The type's keyword in a `.proto` file, such as "sint32" or "message".
std::string_view FieldTypeName(FieldType type);

// A field of a message, or an extension.
class FieldDescriptor {
 public:
  std::string_view name() const;
  std::string full_name() const;
  std::string_view json_name() const;
  int number() const;
  FieldType type() const;
  const FileDescriptor& file() const;

  // The message that holds the field: for an extension, the one it extends.
  const MessageDescriptor& containing_type() const;
  // Null outside a oneof, and for a proto3 `optional` field.
  const OneofDescriptor* containing_oneof() const;
  // Null unless the field is a message, a group or a map. For a map it is the
  // entry type, whose fields are the key and the value, in that order.
  const MessageDescriptor* message_type() const;
  // Null unless the field is an enum.
  const EnumDescriptor* enum_type() const;

  bool is_extension() const;
  bool is_repeated() const;  // True for maps too.
  bool is_map() const;
  bool is_required() const;
  bool is_packed() const;
  // Whether a field that is set to its default differs from an unset one.
  bool has_presence() const;
  // Whether this is a string field that refuses invalid UTF-8.
  bool validates_utf8() const;

 private:
  friend struct internal::DescriptorAccess;
};

class OneofDescriptor {
 public:
  std::string_view name() const;
  const MessageDescriptor& containing_type() const;
  absl::Span<const FieldDescriptor> fields() const;

 private:
  friend struct internal::DescriptorAccess;
};

class EnumValueDescriptor {
 public:
  std::string_view name() const;
  int32_t number() const;
  const EnumDescriptor& type() const;

 private:
  friend struct internal::DescriptorAccess;
};

class EnumDescriptor {
 public:
  std::string_view name() const;
  std::string_view full_name() const;
  const FileDescriptor& file() const;
  // In order of declaration. Never empty.
  absl::Span<const EnumValueDescriptor> values() const;
  // Whether fields of this type refuse numbers that it doesn't declare.
  bool is_closed() const;

  const EnumValueDescriptor* FindValue(std::string_view name) const;
  // Among aliases, the one declared first.
  const EnumValueDescriptor* FindValue(int32_t number) const;

 private:
  friend struct internal::DescriptorAccess;
};

class MessageDescriptor {
 public:
  std::string_view name() const;
  std::string_view full_name() const;
  const FileDescriptor& file() const;
  // Null at the top level of a file.
  const MessageDescriptor* containing_type() const;

  // Each in order of declaration.
  absl::Span<const FieldDescriptor> fields() const;
  absl::Span<const OneofDescriptor> oneofs() const;
  absl::Span<const MessageDescriptor> nested_messages() const;
  absl::Span<const EnumDescriptor> nested_enums() const;
  // Extensions that are declared in this scope, whatever they extend.
  absl::Span<const FieldDescriptor> nested_extensions() const;

  bool is_map_entry() const;

  // These find no extensions: see `DescriptorPool::FindExtension`.
  const FieldDescriptor* FindField(std::string_view name) const;
  const FieldDescriptor* FindField(int number) const;
  const FieldDescriptor* FindFieldByJsonName(std::string_view name) const;
  const OneofDescriptor* FindOneof(std::string_view name) const;

 private:
  friend struct internal::DescriptorAccess;
};

class MethodDescriptor {
 public:
  std::string_view name() const;
  std::string full_name() const;
  const ServiceDescriptor& service() const;
  const MessageDescriptor& input_type() const;
  const MessageDescriptor& output_type() const;
  bool client_streaming() const;
  bool server_streaming() const;

 private:
  friend struct internal::DescriptorAccess;
};

class ServiceDescriptor {
 public:
  std::string_view name() const;
  std::string_view full_name() const;
  const FileDescriptor& file() const;
  absl::Span<const MethodDescriptor> methods() const;
  const MethodDescriptor* FindMethod(std::string_view name) const;

 private:
  friend struct internal::DescriptorAccess;
};

class FileDescriptor {
 public:
  // The file's import path.
  std::string_view name() const;
  std::string_view package() const;
  const DescriptorPool& pool() const;

  // Each in order of declaration, and at the top level only.
  absl::Span<const FileDescriptor* const> imports() const;
  absl::Span<const MessageDescriptor> messages() const;
  absl::Span<const EnumDescriptor> enums() const;
  absl::Span<const FieldDescriptor> extensions() const;
  absl::Span<const ServiceDescriptor> services() const;

 private:
  friend struct internal::DescriptorAccess;
};

// A set of linked files. `LoadSchema` makes one.
class DescriptorPool : public std::enable_shared_from_this<DescriptorPool> {
 public:
  // Every file comes after the files that it imports.
  absl::Span<const FileDescriptor* const> files() const;

  const FileDescriptor* FindFile(std::string_view name) const;
  const MessageDescriptor* FindMessage(std::string_view full_name) const;
  const EnumDescriptor* FindEnum(std::string_view full_name) const;
  const ServiceDescriptor* FindService(std::string_view full_name) const;
  const FieldDescriptor* FindExtension(std::string_view full_name) const;
  const FieldDescriptor* FindExtension(const MessageDescriptor& extendee,
                                       int number) const;

 private:
  friend struct internal::DescriptorAccess;
};

}  // namespace dynpb

#endif  // DYNPB_DESCRIPTOR_H_
