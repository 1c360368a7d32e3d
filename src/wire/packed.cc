#include "src/wire/packed.h"

namespace dynpb::internal {

size_t CountVarints(std::string_view run) {
  constexpr uint64_t kOnes = 0x0101010101010101;
  size_t count = 0;
  for (; run.size() >= 8; run.remove_prefix(8)) {
    // The product's top byte is the sum of the eight flags.
    count += (~Load<uint64_t>(run.data()) >> 7 & kOnes) * kOnes >> 56;
  }
  for (const char byte : run) count += static_cast<int8_t>(byte) >= 0 ? 1 : 0;
  return count;
}

}  // namespace dynpb::internal
