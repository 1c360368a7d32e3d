// The MessageSet encoding, in which each extension is an item of this form:
//
//   repeated group Item = 1 { uint32 type_id = 2; bytes message = 3; }

#ifndef DYNPB_SRC_CODEC_MESSAGE_SET_H_
#define DYNPB_SRC_CODEC_MESSAGE_SET_H_

#include <cstdint>

#include "dynpb/wire.h"
#include "src/wire/varint.h"

namespace dynpb::internal {

inline constexpr uint32_t kSetItemTag = MakeTag(1, WireType::kStartGroup);
inline constexpr uint32_t kSetTypeTag = MakeTag(2, WireType::kVarint);
inline constexpr uint32_t kSetPayloadTag =
    MakeTag(3, WireType::kLengthDelimited);
inline constexpr uint32_t kSetItemEndTag = MakeTag(1, WireType::kEndGroup);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_CODEC_MESSAGE_SET_H_
