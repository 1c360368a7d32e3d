// The binary parser.

#ifndef DYNPB_SRC_CODEC_PARSER_H_
#define DYNPB_SRC_CODEC_PARSER_H_

#include <string_view>

#include "absl/status/status.h"
#include "dynpb/binary_options.h"
#include "dynpb/internal/block.h"
#include "src/base/memory_budget.h"
#include "src/message/arena.h"
#include "src/message/layout.h"

namespace dynpb::internal {

// Merges `input` into `message`, which is on `arena` and is itself `depth`
// levels deep, as the payload of an `Any` is. A failure leaves it valid.
absl::Status MergeBinary(std::string_view input, const Layout& layout,
                         Block& message, Arena& arena,
                         const ParseOptions& options, int depth = 0);

// The same as a part of a larger call, whose `budget` takes the place of the
// memory limits in `options`.
absl::Status MergeBinary(std::string_view input, const Layout& layout,
                         Block& message, Arena& arena,
                         const ParseOptions& options, int depth,
                         MemoryBudget& budget);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_CODEC_PARSER_H_
