// The MessageSet encoding, in which each extension is an item of this form:
//
//   repeated group Item = 1 { uint32 type_id = 2; bytes message = 3; }

#ifndef DYNPB_SRC_CODEC_MESSAGE_SET_H_
#define DYNPB_SRC_CODEC_MESSAGE_SET_H_

#include <cstdint>
#include <optional>
#include <string_view>

#include "dynpb/limits.h"
#include "dynpb/wire.h"
#include "src/wire/varint.h"

namespace dynpb::internal {

inline constexpr uint32_t kSetItemTag = MakeTag(1, WireType::kStartGroup);
inline constexpr uint32_t kSetTypeTag = MakeTag(2, WireType::kVarint);
inline constexpr uint32_t kSetPayloadTag =
    MakeTag(3, WireType::kLengthDelimited);
inline constexpr uint32_t kSetItemEndTag = MakeTag(1, WireType::kEndGroup);

struct SetItemParts {
  std::optional<int32_t> type_id;
  std::optional<std::string_view> payload;
  // The record of a type id of 0, which makes the item malformed, or null.
  const char* zero_type_id = nullptr;
};

// Reads the records of an item as protoc does: the first type id and the first
// payload count, in either order, but only with a tag of one byte. A type id is
// cut to 32 bits.
SetItemParts SplitSetItem(std::string_view body, const Limits& limits);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_CODEC_MESSAGE_SET_H_
