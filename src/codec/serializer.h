// The binary serializer.

#ifndef DYNPB_SRC_CODEC_SERIALIZER_H_
#define DYNPB_SRC_CODEC_SERIALIZER_H_

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "dynpb/binary_options.h"
#include "dynpb/internal/block.h"
#include "src/base/cpu.h"
#include "src/codec/serialized.h"
#include "src/message/layout.h"

namespace dynpb::internal {

// Serializes `message`, which is itself `depth` levels deep. On success, lends
// the bytes to `take` for the length of that call. Once a thread has serialized
// a message of some size, it needs no allocation for the next.
absl::Status SerializeBinary(const Layout& layout, const Block& message,
                             const SerializeOptions& options,
                             absl::FunctionRef<void(const Serialized&)> take,
                             int depth = 0, CpuLevel level = BestCpuLevel());

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_CODEC_SERIALIZER_H_
