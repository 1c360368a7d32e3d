// Parses `reserved` and `extensions` statements.

#ifndef DYNPB_SRC_COMPILER_PARSE_RANGES_H_
#define DYNPB_SRC_COMPILER_PARSE_RANGES_H_

#include <cstdint>
#include <vector>

#include "src/compiler/parse/token_reader.h"
#include "src/descriptor/file_model.h"

namespace dynpb::internal {

// What `max` means in a message depends on an option that may come later. Until
// the message has been read, a range that runs to `max` ends here.
inline constexpr int32_t kUpToMax = -1;

// Each starts after its keyword, and returns false if it reported an error.
// `owner` is `kMessage` or `kEnum`.
bool ParseReserved(TokenReader& in, Edition edition, Target owner,
                   TypeModel* type);
bool ParseExtensionRanges(TokenReader& in, std::vector<RangeModel>* ranges);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_COMPILER_PARSE_RANGES_H_
