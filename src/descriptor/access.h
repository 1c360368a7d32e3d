// What the layers above need from descriptors beyond the public API.

#ifndef DYNPB_SRC_DESCRIPTOR_ACCESS_H_
#define DYNPB_SRC_DESCRIPTOR_ACCESS_H_

#include <cstdint>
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
  static const Lazy& layout(const MessageDescriptor& type);
  // Where the JSON layer keeps the enum's names.
  static const Lazy& json_names(const EnumDescriptor& type);

  static WellKnown well_known(const MessageDescriptor& type);
  static bool is_message_set(const MessageDescriptor& type);
  // The pool's extensions of `type`, in any order.
  static absl::Span<const FieldDescriptor* const> extensions_of(
      const MessageDescriptor& type);

  // The default of a number, bool or enum: the bits of its C++ type, extended
  // with zeros. Declared or not, so an enum's first value counts.
  static uint64_t default_bits(const FieldDescriptor& field);
  // The default of a string or bytes field, unescaped.
  static std::string_view default_string(const FieldDescriptor& field);
  // Whether the field is an enum that refuses undeclared numbers.
  static bool is_closed_enum(const FieldDescriptor& field);
  // Whether debug output hides the field's value.
  static bool debug_redact(const FieldDescriptor& field);
  // The message in which an extension is declared, or null.
  static const MessageDescriptor* extension_scope(const FieldDescriptor& field);

  // The value's `pb.enumvalue.json` name if it has one, else its name.
  static std::string_view json_name(const EnumValueDescriptor& value);
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_DESCRIPTOR_ACCESS_H_
