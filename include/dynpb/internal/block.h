// Not part of the API. How a message lies in memory.

#ifndef DYNPB_INTERNAL_BLOCK_H_
#define DYNPB_INTERNAL_BLOCK_H_

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "dynpb/descriptor.h"
#include "dynpb/internal/lazy.h"

namespace dynpb::internal {

struct Extras;
struct Field;
struct HandleAccess;
class Layout;
class Root;

// The part of a `Layout` that inline code reads. As the only base, it has the
// layout's address.
class LayoutHead : public LazyValue {
 public:
  explicit LayoutHead(const MessageDescriptor& type) : type_(&type) {}

  static const LayoutHead& Of(const Layout* layout) {
    return *reinterpret_cast<const LayoutHead*>(layout);
  }

  const MessageDescriptor& type() const { return *type_; }

 private:
  const MessageDescriptor* type_;
};

// The head of a message. Its slots follow, at the offsets that its `Layout`
// gives. A slot holds a value exactly when its bit in `present` is set, and is
// never read otherwise, so making or clearing a message touches only this head.
struct Block {
  uint64_t present = 0;
  Extras* extras = nullptr;  // Unknown fields and the sparse map, if any.

  char* at(size_t offset) { return reinterpret_cast<char*>(this) + offset; }
  const char* at(size_t offset) const {
    return reinterpret_cast<const char*>(this) + offset;
  }
};

// The value of a string or bytes field. It is shorter than 2 GiB, and its bytes
// never change once stored.
struct __attribute__((packed, aligned(4))) StoredString {
  const char* data;
  uint32_t size;

  static StoredString Of(std::string_view text) {
    return {text.data(), static_cast<uint32_t>(text.size())};
  }
  std::string_view view() const { return {data, size}; }
};

}  // namespace dynpb::internal

#endif  // DYNPB_INTERNAL_BLOCK_H_
