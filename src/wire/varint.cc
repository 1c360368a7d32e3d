#include "src/wire/varint.h"

namespace dynpb::internal {

char* PrependLongVarint(uint64_t value, char* p) {
  return PrependAnyVarint(value, p);
}

Varint ReadLongVarint(const char* p, const char* end) {
  return ReadAnyVarint(p, end);
}

}  // namespace dynpb::internal
