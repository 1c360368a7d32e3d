#include "src/protoscope/schema_match.h"

#include "src/descriptor/access.h"
#include "src/message/type_traits.h"
#include "src/wire/varint.h"

namespace dynpb::internal {
namespace {

bool Accepts(const FieldDescriptor& field, WireType type) {
  const WireType own = WireTypeOf(field.type());
  const bool packable = field.is_repeated() && own != WireType::kStartGroup;
  return type == own || (packable && type == WireType::kLengthDelimited);
}

bool IsUndeclared(const FieldDescriptor& field, const Record& record) {
  return record.type == WireType::kVarint &&
         DescriptorAccess::is_closed_enum(field) &&
         field.enum_type()->FindValue(static_cast<int32_t>(record.value)) ==
             nullptr;
}

// A map entry is unknown as a whole if its last value is.
bool HasUndeclaredValue(const FieldDescriptor& map, const Record& entry) {
  const FieldDescriptor& value = map.message_type()->fields()[1];
  if (!DescriptorAccess::is_closed_enum(value)) return false;
  bool undeclared = false;
  RecordReader reader(entry.payload);
  for (Record record; reader.Next(&record);) {
    if (record.number == value.number() && record.type == WireType::kVarint) {
      undeclared = IsUndeclared(value, record);
    }
  }
  return undeclared;
}

}  // namespace

Scan ScanFlatRecord(const char* p, const char* end, Record* record) {
  uint32_t tag = 0;
  const char* next = ReadVarint32(p, end, &tag);
  if (next == nullptr || TagNumber(tag) == 0 ||
      (TagType(tag) != WireType::kStartGroup &&
       TagType(tag) != WireType::kEndGroup)) {
    return ScanRecord(p, end, /*depth=*/0, record);
  }
  *record = {};
  record->number = TagNumber(tag);
  record->type = TagType(tag);
  record->bytes = {p, static_cast<size_t>(next - p)};
  return {next, WireFault::kNone};
}

SchemaMatch MatchRecord(const MessageDescriptor& type, const Record& record) {
  using Verdict = SchemaMatch::Verdict;
  const FieldDescriptor* field = type.FindField(record.number);
  if (field == nullptr) {
    field = type.file().pool().FindExtension(type, record.number);
  }
  if (field == nullptr) return {};
  if (!Accepts(*field, record.type)) return {Verdict::kWrongWireType, field};
  const bool undeclared = field->is_map() ? HasUndeclaredValue(*field, record)
                                          : IsUndeclared(*field, record);
  return {undeclared ? Verdict::kUndeclaredEnumValue : Verdict::kKnown, field};
}

}  // namespace dynpb::internal
