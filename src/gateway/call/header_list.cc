#include "src/gateway/call/header_list.h"

#include <algorithm>

#include "absl/strings/ascii.h"

namespace dynpb::internal {

void HeaderList::Add(std::string_view name, std::string_view value) {
  char* const text = Allocate(name.size() + value.size());
  char* const rest = std::transform(name.begin(), name.end(), text, [](char c) {
    return absl::ascii_tolower(static_cast<unsigned char>(c));
  });
  std::copy(value.begin(), value.end(), rest);
  headers_.push_back({{text, name.size()}, {rest, value.size()}});
}

char* HeaderList::Allocate(size_t size) {
  constexpr size_t kBlockSize = 1000;
  if (size > free_.size()) {
    std::string& block =
        more_blocks_.emplace_front(std::max(size, kBlockSize), '\0');
    free_ = {block.data(), block.size()};
  }
  char* const text = free_.data();
  free_.remove_prefix(size);
  return text;
}

}  // namespace dynpb::internal
