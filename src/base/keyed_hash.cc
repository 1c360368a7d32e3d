#include "src/base/keyed_hash.h"

#include <random>

#include "src/base/unaligned.h"

namespace dynpb::internal {

KeyedHash::KeyedHash() {
  std::random_device entropy;
  for (uint64_t& word : key_) word = uint64_t{entropy()} << 32 | entropy();
}

const KeyedHash& KeyedHash::ForProcess() {
  static const KeyedHash kHash;
  return kHash;
}

uint64_t KeyedHash::operator()(std::string_view text) const {
  const char* p = text.data();
  const size_t size = text.size();
  // The last two words overlap what came before, so none leaves the text.
  uint64_t state = key_[2];
  uint64_t a = 0;
  uint64_t b = 0;
  if (size >= 8) {
    for (size_t i = 0; i + 16 < size; i += 16) {
      state = Mix(Load<uint64_t>(p + i), Load<uint64_t>(p + i + 8) ^ state);
    }
    a = Load<uint64_t>(p + (size > 16 ? size - 16 : 0));
    b = Load<uint64_t>(p + size - 8);
  } else if (size >= 4) {
    a = Load<uint32_t>(p);
    b = Load<uint32_t>(p + size - 4);
  } else {
    for (const char c : text) a = a << 8 | static_cast<uint8_t>(c);
  }
  return Mix(Mix(a, b ^ state), size);
}

}  // namespace dynpb::internal
