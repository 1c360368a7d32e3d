// Recognizes the well-known types by their shape as well as their name, since
// any schema may declare what it likes in `google.protobuf`.

#include <algorithm>
#include <initializer_list>

#include "src/linker/file_link.h"

namespace dynpb::internal {
namespace {

using Type = FieldType;

// Whether the fields have these types and are numbered from 1, and the message
// has no behavior that the standard one lacks.
bool HasFields(const MessageDescriptor& type, std::initializer_list<Type> types,
               Label label = Label::kOptional, size_t in_oneof = 0) {
  const MessageData& data = DataOf(type);
  if (type.fields().size() != types.size() ||
      type.oneofs().size() != (in_oneof == 0 ? 0 : 1) ||
      (in_oneof != 0 && type.oneofs().front().fields().size() != in_oneof) ||
      (data.details != nullptr && !data.details->extension_ranges.empty())) {
    return false;
  }
  int number = 0;
  return std::equal(
      types.begin(), types.end(), type.fields().begin(),
      [&](Type expected, const FieldDescriptor& field) {
        return field.number() == ++number && field.type() == expected &&
               field.is_repeated() == (label == Label::kRepeated) &&
               field.validates_utf8() == (expected == Type::kString) &&
               !field.is_required() && DataOf(field).details == nullptr;
      });
}

struct Wrapper {
  std::string_view name;
  Type type;
};
constexpr Wrapper kWrappers[] = {
    {"DoubleValue", Type::kDouble}, {"FloatValue", Type::kFloat},
    {"Int64Value", Type::kInt64},   {"UInt64Value", Type::kUint64},
    {"Int32Value", Type::kInt32},   {"UInt32Value", Type::kUint32},
    {"BoolValue", Type::kBool},     {"StringValue", Type::kString},
    {"BytesValue", Type::kBytes}};

// For the types that refer to no other.
WellKnown SimpleKindOf(const MessageDescriptor& type) {
  const std::string_view name = type.name();
  if (name == "Any" && HasFields(type, {Type::kString, Type::kBytes})) {
    return WellKnown::kAny;
  }
  if (HasFields(type, {Type::kInt64, Type::kInt32})) {
    if (name == "Timestamp") return WellKnown::kTimestamp;
    if (name == "Duration") return WellKnown::kDuration;
  }
  if (name == "FieldMask" &&
      HasFields(type, {Type::kString}, Label::kRepeated)) {
    return WellKnown::kFieldMask;
  }
  for (const Wrapper& wrapper : kWrappers) {
    if (name == wrapper.name && HasFields(type, {wrapper.type})) {
      return WellKnown::kWrapper;
    }
  }
  return WellKnown::kNone;
}

bool AreJsonTypes(const MessageDescriptor& object,
                  const MessageDescriptor& value,
                  const MessageDescriptor& list) {
  const std::initializer_list<Type> kinds = {Type::kEnum,    Type::kDouble,
                                             Type::kString,  Type::kBool,
                                             Type::kMessage, Type::kMessage};
  if (!HasFields(object, {Type::kMessage}, Label::kRepeated) ||
      !HasFields(list, {Type::kMessage}, Label::kRepeated) ||
      !HasFields(value, kinds, Label::kOptional, kinds.size())) {
    return false;
  }
  const MessageDescriptor& entry = *object.fields()[0].message_type();
  return entry.is_map_entry() &&
         HasFields(entry, {Type::kString, Type::kMessage}) &&
         entry.fields()[1].message_type() == &value &&
         list.fields()[0].message_type() == &value &&
         value.fields()[0].enum_type()->full_name() ==
             "google.protobuf.NullValue" &&
         value.fields()[4].message_type() == &object &&
         value.fields()[5].message_type() == &list;
}

}  // namespace

void MarkWellKnown(FileLink* link) {
  if (link->file.descriptor->package() != "google.protobuf") return;
  // These refer to one another, so they can only be in one file.
  MessageDescriptor* object = nullptr;
  MessageDescriptor* value = nullptr;
  MessageDescriptor* list = nullptr;
  for (const LinkedMessage& type : link->messages) {
    if (type.scope.message != nullptr) continue;
    type.data().well_known = SimpleKindOf(*type.descriptor);
    if (type.site.name == "Struct") object = type.descriptor;
    if (type.site.name == "Value") value = type.descriptor;
    if (type.site.name == "ListValue") list = type.descriptor;
  }
  if (object != nullptr && value != nullptr && list != nullptr &&
      AreJsonTypes(*object, *value, *list)) {
    DataOf(*object).well_known = WellKnown::kStruct;
    DataOf(*value).well_known = WellKnown::kValue;
    DataOf(*list).well_known = WellKnown::kListValue;
  }
}

}  // namespace dynpb::internal
