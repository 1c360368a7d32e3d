#include "src/json/parse/tokens.h"

#include <simdjson.h>

#include <algorithm>

namespace dynpb::internal::json {

static_assert(TokenIndex::kPadding >= simdjson::SIMDJSON_PADDING);

// The first stage is reached through members that simdjson's own front ends
// share but don't document. No other file depends on them.
struct TokenIndex::Kernel {
  simdjson::dom::parser parser;
};

TokenIndex::TokenIndex() = default;
TokenIndex::~TokenIndex() = default;

TokenIndex::Outcome TokenIndex::Build(std::string_view text,
                                      TokenCursor* first) {
  constexpr size_t kLeastCapacity = 1024;
  text_size_ = text.size();
  if (kernel_ == nullptr || capacity_ < text.size()) {
    kernel_ = std::make_unique<Kernel>();
    // Some room to spare, for requests that each grow a little.
    capacity_ = std::max(text.size() + text.size() / 8, kLeastCapacity);
    if (kernel_->parser.allocate(capacity_, /*max_depth=*/1) !=
        simdjson::SUCCESS) {
      kernel_ = nullptr;
      return Outcome::kOutOfMemory;
    }
  }
  auto& stage = *kernel_->parser.implementation;
  if (stage.stage1(reinterpret_cast<const uint8_t*>(text.data()), text.size(),
                   simdjson::stage1_mode::regular) != simdjson::SUCCESS) {
    return Outcome::kMalformed;
  }
  // simdjson keeps three places for end marks of its own.
  uint32_t* offsets = stage.structural_indexes.get();
  offsets[stage.n_structural_indexes] = static_cast<uint32_t>(text.size());
  offsets[stage.n_structural_indexes + 1] =
      static_cast<uint32_t>(text.size() + 1);
  *first = TokenCursor(text, offsets);
  return Outcome::kIndexed;
}

void TokenIndex::Finish() {
  if (retention_.ShouldFree(text_size_ * kBytesPerCharacter,
                            capacity_ * kBytesPerCharacter)) {
    kernel_ = nullptr;
    capacity_ = 0;
  }
}

}  // namespace dynpb::internal::json
