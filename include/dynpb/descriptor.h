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
// returns null where there is no match. Full names have no leading dot, but a
// look-up accepts one, as descriptor sets write it.
//
// `deprecated()` is the option of that very descriptor: it is not inherited.
// options.h has the other options.

#ifndef DYNPB_DESCRIPTOR_H_
#define DYNPB_DESCRIPTOR_H_

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "absl/types/span.h"
#include "dynpb/internal/descriptor_data.h"

namespace dynpb {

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

// The C++ type of a field's value. It is also `Value::Kind`: see value.h.
enum class ValueKind : uint8_t {
  kBool,
  kInt32,  // Enums too.
  kInt64,
  kUint32,
  kUint64,
  kFloat,
  kDouble,
  kString,  // Bytes too.
  kMessage,
  kList,
  kMap,
};

// The numbers are those of `google.protobuf.Edition`.
enum class Edition : int32_t {
  kProto2 = 998,
  kProto3 = 999,
  k2023 = 1000,
  k2024 = 1001,
  k2026 = 1002,
  kUnstable = 9999,
};

// The types of `google.protobuf` that have a meaning of their own.
enum class WellKnownType : uint8_t {
  kNone,
  kDoubleValue,
  kFloatValue,
  kInt64Value,
  kUint64Value,
  kInt32Value,
  kUint32Value,
  kStringValue,
  kBytesValue,
  kBoolValue,
  kAny,
  kFieldMask,
  kDuration,
  kTimestamp,
  kValue,
  kListValue,
  kStruct,
};

// The numbers from `first` to `last`, both included, as source writes them.
struct NumberRange {
  int32_t first = 0;
  int32_t last = 0;
};

// A field of a message, or an extension.
class FieldDescriptor : internal::Pinned {
 public:
  std::string_view name() const { return data_.name.view(); }
  std::string full_name() const;
  std::string_view json_name() const { return data_.json_name.view(); }
  int number() const { return data_.number; }
  FieldType type() const { return data_.type; }
  const FileDescriptor& file() const;
  // Its position in the `fields()` of its type, or for an extension among those
  // of the message or file that declares it.
  int index() const;

  // The kind of the field's whole value, so `kList` or `kMap` if it repeats.
  ValueKind kind() const;
  // The kind of one element. For a singular field it is `kind()`, and for a map
  // `kMessage`.
  ValueKind element_kind() const;

  // The message that holds the field: for an extension, the one it extends.
  const MessageDescriptor& containing_type() const {
    return *data_.containing_type;
  }
  // Null outside a oneof, and for a proto3 `optional` field.
  const OneofDescriptor* containing_oneof() const {
    return data_.proto3_optional ? nullptr : data_.oneof;
  }
  // Null unless the field is a message, a group or a map. For a map it is the
  // entry type, whose fields are the key and the value, in that order.
  const MessageDescriptor* message_type() const { return data_.message_type; }
  // Null unless the field is an enum.
  const EnumDescriptor* enum_type() const { return data_.enum_type; }
  // Null unless the field is a map.
  const FieldDescriptor* map_key() const;
  const FieldDescriptor* map_value() const;

  bool is_extension() const { return data_.is_extension; }
  bool is_repeated() const { return data_.is_repeated; }  // Maps too.
  bool is_map() const { return data_.is_map; }
  bool is_required() const { return data_.is_required; }
  bool is_packed() const { return data_.is_packed; }
  // Whether a field that is set to its default differs from an unset one.
  bool has_presence() const { return data_.has_presence; }
  // Whether this is a string field that refuses invalid UTF-8.
  bool validates_utf8() const { return data_.validates_utf8; }
  // Whether the schema states a default. value.h has `DefaultValue`.
  bool has_default_value() const;
  bool deprecated() const;

 private:
  friend struct internal::DescriptorAccess;
  friend struct internal::FieldAccessor;
  FieldDescriptor() = default;

  internal::FieldData data_{};
};

class OneofDescriptor : internal::Pinned {
 public:
  std::string_view name() const { return data_.name.view(); }
  std::string full_name() const;
  const MessageDescriptor& containing_type() const {
    return *data_.containing_type;
  }
  absl::Span<const FieldDescriptor> fields() const { return data_.fields; }

 private:
  friend struct internal::DescriptorAccess;
  OneofDescriptor() = default;

  internal::OneofData data_{};
};

class EnumValueDescriptor : internal::Pinned {
 public:
  std::string_view name() const { return data_.name.view(); }
  // A value is in the scope that its enum is in: "shop.Order.OPEN".
  std::string full_name() const;
  int32_t number() const { return data_.number; }
  const EnumDescriptor& type() const { return *data_.type; }
  bool deprecated() const;

 private:
  friend struct internal::DescriptorAccess;
  EnumValueDescriptor() = default;

  internal::EnumValueData data_{};
};

class EnumDescriptor : internal::Pinned {
 public:
  std::string_view name() const { return data_.name.last(); }
  std::string_view full_name() const { return data_.name.full(); }
  const FileDescriptor& file() const { return *data_.file; }
  // Null at the top level of a file.
  const MessageDescriptor* containing_type() const {
    return data_.containing_type;
  }
  // In order of declaration. Never empty.
  absl::Span<const EnumValueDescriptor> values() const { return data_.values; }
  // Whether fields of this type refuse numbers that it doesn't declare.
  bool is_closed() const { return data_.is_closed; }
  bool deprecated() const;

  // Each in order of declaration.
  absl::Span<const NumberRange> reserved_ranges() const;
  absl::Span<const std::string_view> reserved_names() const;

  const EnumValueDescriptor* FindValue(std::string_view name) const;
  // Among aliases, the one declared first.
  const EnumValueDescriptor* FindValue(int32_t number) const;

 private:
  friend struct internal::DescriptorAccess;
  EnumDescriptor() = default;

  internal::EnumData data_{};
};

class MessageDescriptor : internal::Pinned {
 public:
  std::string_view name() const { return data_.name.last(); }
  std::string_view full_name() const { return data_.name.full(); }
  const FileDescriptor& file() const { return *data_.file; }
  // Null at the top level of a file.
  const MessageDescriptor* containing_type() const {
    return data_.containing_type;
  }

  // Each in order of declaration.
  absl::Span<const FieldDescriptor> fields() const { return data_.fields; }
  absl::Span<const OneofDescriptor> oneofs() const {
    return {data_.oneofs.data(), data_.declared_oneof_count};
  }
  absl::Span<const MessageDescriptor> nested_messages() const {
    return data_.messages;
  }
  absl::Span<const EnumDescriptor> nested_enums() const { return data_.enums; }
  // Extensions that are declared in this scope, whatever they extend.
  absl::Span<const FieldDescriptor> nested_extensions() const {
    return data_.extensions;
  }
  absl::Span<const NumberRange> extension_ranges() const;
  absl::Span<const NumberRange> reserved_ranges() const;
  absl::Span<const std::string_view> reserved_names() const;

  bool is_map_entry() const { return data_.is_map_entry; }
  bool deprecated() const;
  // `kNone` also for a type that has a standard name but other fields.
  WellKnownType well_known_type() const;

  // These find no extensions: see `DescriptorPool::FindExtension`.
  const FieldDescriptor* FindField(std::string_view name) const;
  const FieldDescriptor* FindField(int number) const;
  const FieldDescriptor* FindFieldByJsonName(std::string_view name) const;
  const OneofDescriptor* FindOneof(std::string_view name) const;

 private:
  friend struct internal::DescriptorAccess;
  MessageDescriptor() = default;

  internal::MessageData data_{};
};

class MethodDescriptor : internal::Pinned {
 public:
  std::string_view name() const { return data_.name.view(); }
  std::string full_name() const;
  const ServiceDescriptor& service() const { return *data_.service; }
  const MessageDescriptor& input_type() const { return *data_.input_type; }
  const MessageDescriptor& output_type() const { return *data_.output_type; }
  bool client_streaming() const { return data_.client_streaming; }
  bool server_streaming() const { return data_.server_streaming; }
  bool deprecated() const;

 private:
  friend struct internal::DescriptorAccess;
  MethodDescriptor() = default;

  internal::MethodData data_{};
};

class ServiceDescriptor : internal::Pinned {
 public:
  std::string_view name() const { return data_.name.last(); }
  std::string_view full_name() const { return data_.name.full(); }
  const FileDescriptor& file() const { return *data_.file; }
  absl::Span<const MethodDescriptor> methods() const { return data_.methods; }
  const MethodDescriptor* FindMethod(std::string_view name) const;
  bool deprecated() const;

 private:
  friend struct internal::DescriptorAccess;
  ServiceDescriptor() = default;

  internal::ServiceData data_{};
};

class FileDescriptor : internal::Pinned {
 public:
  // The file's import path.
  std::string_view name() const { return data_.name.view(); }
  std::string_view package() const { return data_.package.view(); }
  const DescriptorPool& pool() const { return *data_.pool; }
  Edition edition() const;
  bool deprecated() const;

  // Each in order of declaration, and at the top level only. An `import option`
  // is not among the imports.
  absl::Span<const FileDescriptor* const> imports() const {
    return data_.imports;
  }
  absl::Span<const MessageDescriptor> messages() const {
    return data_.messages;
  }
  absl::Span<const EnumDescriptor> enums() const { return data_.enums; }
  absl::Span<const FieldDescriptor> extensions() const {
    return data_.extensions;
  }
  absl::Span<const ServiceDescriptor> services() const {
    return data_.services;
  }

 private:
  friend struct internal::DescriptorAccess;
  FileDescriptor() = default;

  internal::FileData data_{};
};

// A set of linked files. `LoadSchema` makes one.
class DescriptorPool : public std::enable_shared_from_this<DescriptorPool> {
 public:
  DescriptorPool(const DescriptorPool&) = delete;
  DescriptorPool& operator=(const DescriptorPool&) = delete;
  ~DescriptorPool();

  // Every file comes after the files that it imports.
  absl::Span<const FileDescriptor* const> files() const;

  const FileDescriptor* FindFile(std::string_view name) const;
  const MessageDescriptor* FindMessage(std::string_view full_name) const;
  const EnumDescriptor* FindEnum(std::string_view full_name) const;
  const ServiceDescriptor* FindService(std::string_view full_name) const;
  const FieldDescriptor* FindExtension(std::string_view full_name) const;
  // If several files extend a type with one number, the first to be loaded.
  const FieldDescriptor* FindExtension(const MessageDescriptor& extendee,
                                       int number) const;
  // By number, and of those with one number only the first to be loaded.
  std::vector<const FieldDescriptor*> FindAllExtensions(
      const MessageDescriptor& extendee) const;

  // A field, as in "shop.Order.id", or an extension.
  const FieldDescriptor* FindField(std::string_view full_name) const;
  // "shop.Orders.Get", or as gRPC names it: "shop.Orders/Get", with or without
  // a slash before it.
  const MethodDescriptor* FindMethod(std::string_view full_name) const;
  // The file that declares a message, field, oneof, extension, enum, enum
  // value, service or method.
  const FileDescriptor* FindFileContainingSymbol(
      std::string_view full_name) const;

 private:
  friend struct internal::DescriptorAccess;
  DescriptorPool();

  std::unique_ptr<internal::PoolData> data_;
};

}  // namespace dynpb

#endif  // DYNPB_DESCRIPTOR_H_
