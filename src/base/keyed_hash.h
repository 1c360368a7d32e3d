// A hash for keys that strangers choose.
//
// Abseil's own seed is an address, which may be fixed, and its string hash has
// inputs that collide under any seed. Here both factors of every product hold a
// secret that is drawn at random, once in each process.

#ifndef DYNPB_SRC_BASE_KEYED_HASH_H_
#define DYNPB_SRC_BASE_KEYED_HASH_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

#include "absl/numeric/int128.h"

namespace dynpb::internal {

class KeyedHash {
 public:
  static const KeyedHash& ForProcess();

  uint64_t operator()(uint64_t number) const {
    return Mix(Mix(number, 0), number);
  }
  uint64_t operator()(std::string_view text) const;

 private:
  KeyedHash();

  uint64_t Mix(uint64_t a, uint64_t b) const {
    const absl::uint128 product = absl::uint128(a ^ key_[0]) * (b ^ key_[1]);
    return absl::Uint128High64(product) ^ absl::Uint128Low64(product);
  }

  std::array<uint64_t, 3> key_;
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_BASE_KEYED_HASH_H_
