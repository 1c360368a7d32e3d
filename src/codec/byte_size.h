// The size that a message serializes to, however deep it is.

#ifndef DYNPB_SRC_CODEC_BYTE_SIZE_H_
#define DYNPB_SRC_CODEC_BYTE_SIZE_H_

#include <cstddef>

#include "dynpb/internal/block.h"
#include "src/message/layout.h"

namespace dynpb::internal {

size_t ByteSize(const Layout& layout, const Block& message);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_CODEC_BYTE_SIZE_H_
