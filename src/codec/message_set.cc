#include "src/codec/message_set.h"

namespace dynpb::internal {

SetItemParts SplitSetItem(std::string_view body, const Limits& limits) {
  SetItemParts parts;
  RecordReader reader(body, {limits});
  for (Record record; reader.Next(&record);) {
    const uint32_t first_byte = static_cast<uint8_t>(record.bytes.front());
    if (first_byte == kSetTypeTag) {
      const auto type_id = static_cast<int32_t>(record.value);
      if (type_id == 0) return {{}, {}, record.bytes.data()};
      if (!parts.type_id) parts.type_id = type_id;
    } else if (first_byte == kSetPayloadTag && !parts.payload) {
      parts.payload = record.payload;
    }
  }
  return parts;
}

}  // namespace dynpb::internal
