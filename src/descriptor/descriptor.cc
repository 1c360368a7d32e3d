// What descriptors say of themselves. lookup.cc has their `Find` functions.

#include "dynpb/descriptor.h"

#include <string>

#include "src/descriptor/access.h"
#include "src/descriptor/names.h"
#include "src/descriptor/option_bytes.h"
#include "src/descriptor/pool_data.h"

namespace dynpb {
namespace {

using internal::JoinName;
using internal::WellKnown;

bool Flag(internal::PoolString options, int number) {
  return internal::OptionBytes(options.view()).Flag(number);
}

// `name` in the message `scope`, or at the top level of `file` if that is null.
std::string FullName(const FileDescriptor& file, const MessageDescriptor* scope,
                     std::string_view name) {
  return JoinName(scope == nullptr ? file.package() : scope->full_name(), name);
}

WellKnownType WrapperOf(const FieldDescriptor& value) {
  // In the order of `ValueKind`.
  constexpr WellKnownType kWrappers[] = {
      WellKnownType::kBoolValue,   WellKnownType::kInt32Value,
      WellKnownType::kInt64Value,  WellKnownType::kUint32Value,
      WellKnownType::kUint64Value, WellKnownType::kFloatValue,
      WellKnownType::kDoubleValue, WellKnownType::kStringValue};
  return value.type() == FieldType::kBytes
             ? WellKnownType::kBytesValue
             : kWrappers[static_cast<int>(value.kind())];
}

}  // namespace

std::string FieldDescriptor::full_name() const {
  return FullName(file(),
                  is_extension() ? data_.details->scope : data_.containing_type,
                  name());
}

const FileDescriptor& FieldDescriptor::file() const {
  return is_extension() ? *data_.details->file : containing_type().file();
}

int FieldDescriptor::index() const {
  if (!is_extension()) {
    return static_cast<int>(this - containing_type().fields().data());
  }
  const MessageDescriptor* scope = data_.details->scope;
  const absl::Span<const FieldDescriptor> siblings =
      scope == nullptr ? file().extensions() : scope->nested_extensions();
  return static_cast<int>(this - siblings.data());
}

ValueKind FieldDescriptor::kind() const {
  if (!is_repeated()) return element_kind();
  return is_map() ? ValueKind::kMap : ValueKind::kList;
}

ValueKind FieldDescriptor::element_kind() const {
  using Kind = ValueKind;
  // In the order of `FieldType`.
  static constexpr Kind kKinds[] = {
      Kind::kDouble, Kind::kFloat,   Kind::kInt64,   Kind::kUint64,
      Kind::kInt32,  Kind::kUint64,  Kind::kUint32,  Kind::kBool,
      Kind::kString, Kind::kMessage, Kind::kMessage, Kind::kString,
      Kind::kUint32, Kind::kInt32,   Kind::kInt32,   Kind::kInt64,
      Kind::kInt32,  Kind::kInt64};
  return kKinds[static_cast<int>(type()) - 1];
}

const FieldDescriptor* FieldDescriptor::map_key() const {
  return is_map() ? &message_type()->fields()[0] : nullptr;
}

const FieldDescriptor* FieldDescriptor::map_value() const {
  return is_map() ? &message_type()->fields()[1] : nullptr;
}

bool FieldDescriptor::has_default_value() const {
  return data_.details != nullptr && data_.details->default_text.has_value();
}

bool FieldDescriptor::deprecated() const {
  return Flag(data_.options, internal::field_option::kDeprecated);
}

std::string OneofDescriptor::full_name() const {
  return JoinName(containing_type().full_name(), name());
}

std::string EnumValueDescriptor::full_name() const {
  return FullName(type().file(), type().containing_type(), name());
}

bool EnumValueDescriptor::deprecated() const {
  return Flag(data_.options, internal::value_option::kDeprecated);
}

bool EnumDescriptor::deprecated() const {
  return Flag(data_.options, internal::enum_option::kDeprecated);
}

bool MessageDescriptor::deprecated() const {
  return Flag(data_.options, internal::message_option::kDeprecated);
}

WellKnownType MessageDescriptor::well_known_type() const {
  switch (data_.well_known) {
    case WellKnown::kNone:
      break;
    case WellKnown::kAny:
      return WellKnownType::kAny;
    case WellKnown::kTimestamp:
      return WellKnownType::kTimestamp;
    case WellKnown::kDuration:
      return WellKnownType::kDuration;
    case WellKnown::kFieldMask:
      return WellKnownType::kFieldMask;
    case WellKnown::kStruct:
      return WellKnownType::kStruct;
    case WellKnown::kValue:
      return WellKnownType::kValue;
    case WellKnown::kListValue:
      return WellKnownType::kListValue;
    case WellKnown::kWrapper:
      return WrapperOf(fields()[0]);
  }
  return WellKnownType::kNone;
}

std::string MethodDescriptor::full_name() const {
  return JoinName(service().full_name(), name());
}

bool MethodDescriptor::deprecated() const {
  return Flag(data_.options, internal::method_option::kDeprecated);
}

bool ServiceDescriptor::deprecated() const {
  return Flag(data_.options, internal::service_option::kDeprecated);
}

Edition FileDescriptor::edition() const {
  return static_cast<Edition>(data_.details->edition);
}

bool FileDescriptor::deprecated() const {
  return Flag(data_.options, internal::file_option::kDeprecated);
}

}  // namespace dynpb
