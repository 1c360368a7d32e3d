// What the layers above need from descriptors beyond the public API.

#ifndef DYNPB_SRC_DESCRIPTOR_ACCESS_H_
#define DYNPB_SRC_DESCRIPTOR_ACCESS_H_

#include <cstdint>
#include <memory>
#include <new>
#include <string_view>

#include "absl/types/span.h"
#include "dynpb/descriptor.h"
#include "dynpb/internal/lazy.h"

namespace dynpb::internal {

// A `google.protobuf` type with a form of its own in JSON or text. The linker
// marks a message only if its fields have the standard numbers and types, so a
// codec can rely on them whatever a schema declares under these names.
enum class WellKnown : uint8_t {
  kNone,
  kAny,
  kTimestamp,
  kDuration,
  kFieldMask,
  kStruct,
  kValue,
  kListValue,
  kWrapper,  // `Int32Value` and its kin: one scalar field, numbered 1.
};

struct DescriptorAccess {
  // Where the message layer keeps the type's layout.
  static const Lazy& layout(const MessageDescriptor& type) {
    return type.data_.layout;
  }
  // Where the JSON layer keeps the enum's names.
  static const Lazy& json_names(const EnumDescriptor& type) {
    return type.data_.json_names;
  }

  static WellKnown well_known(const MessageDescriptor& type) {
    return type.data_.well_known;
  }
  static bool is_message_set(const MessageDescriptor& type) {
    return type.data_.is_message_set;
  }
  // The pool's extensions of `type`, in any order. Files may extend a type with
  // the same number, and only the first such extension is among these.
  static absl::Span<const FieldDescriptor* const> extensions_of(
      const MessageDescriptor& type);

  // Whether `type` reserves this name for no field to have.
  static bool IsReservedName(const MessageDescriptor& type,
                             std::string_view name);

  // The default of a number, bool or enum: the bits of its C++ type, extended
  // with zeros. Declared or not, so an enum's first value counts.
  static uint64_t default_bits(const FieldDescriptor& field) {
    const FieldDetails* details = field.data_.details;
    return details == nullptr ? 0 : details->default_bits;
  }
  // The default of a string or bytes field, unescaped.
  static std::string_view default_string(const FieldDescriptor& field) {
    const FieldDetails* details = field.data_.details;
    return details == nullptr ? "" : details->default_string.view();
  }
  // Whether the field is an enum that refuses undeclared numbers.
  static bool is_closed_enum(const FieldDescriptor& field) {
    return field.enum_type() != nullptr && field.enum_type()->is_closed();
  }
  // Whether debug output hides the field's value.
  static bool debug_redact(const FieldDescriptor& field) {
    return field.data_.debug_redact;
  }
  // The message in which an extension is declared, or null.
  static const MessageDescriptor* extension_scope(
      const FieldDescriptor& field) {
    return field.is_extension() ? field.data_.details->scope : nullptr;
  }

  // Whether the extension is a MessageSet's item that is declared inside its
  // own type, and so goes by that type's name in the text format.
  static bool is_named_for_its_type(const FieldDescriptor& extension) {
    return is_message_set(extension.containing_type()) &&
           extension.type() == FieldType::kMessage &&
           extension_scope(extension) == extension.message_type();
  }
  // The first such extension of `set` whose type is `item`, or null.
  static const FieldDescriptor* FindSetItem(const MessageDescriptor& set,
                                            const MessageDescriptor& item);

  // The value's `pb.enumvalue.json` name if it has one, else its name.
  static std::string_view json_name(const EnumValueDescriptor& value) {
    return value.data_.json_name.view();
  }

  // The rest is for the code that builds and writes out a pool.

  template <typename Descriptor>
  static auto& data(Descriptor& descriptor) {
    return descriptor.data_;
  }
  template <typename Descriptor>
  static void Construct(Descriptor* memory) {
    new (memory) Descriptor();
  }
  static std::shared_ptr<DescriptorPool> NewPool();
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_DESCRIPTOR_ACCESS_H_
