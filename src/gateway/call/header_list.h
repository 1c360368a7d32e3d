// Headers that own their text.

#ifndef DYNPB_SRC_GATEWAY_CALL_HEADER_LIST_H_
#define DYNPB_SRC_GATEWAY_CALL_HEADER_LIST_H_

#include <array>
#include <cstddef>
#include <forward_list>
#include <string>
#include <string_view>

#include "absl/container/inlined_vector.h"
#include "absl/types/span.h"
#include "dynpb/gateway.h"

namespace dynpb::internal {

// The usual few take no allocation. Their text never moves.
class HeaderList {
 public:
  HeaderList() = default;
  HeaderList(const HeaderList&) = delete;
  HeaderList& operator=(const HeaderList&) = delete;

  absl::Span<const Header> view() const { return headers_; }

  // Copies both, and puts the name in lower case.
  void Add(std::string_view name, std::string_view value);
  // For text that outlives the list.
  void AddStatic(std::string_view name, std::string_view value) {
    headers_.push_back({name, value});
  }

  void Clear() { headers_.clear(); }

 private:
  char* Allocate(size_t size);

  absl::InlinedVector<Header, 8> headers_;
  std::array<char, 256> first_block_;
  std::forward_list<std::string> more_blocks_;
  absl::Span<char> free_{first_block_.data(), first_block_.size()};
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_GATEWAY_CALL_HEADER_LIST_H_
