#include "src/json/scan/padded_text.h"

namespace dynpb::internal::json {

const char* SkipAnySpace(const char* p) {
  for (;; ++p) {
    p += CountBefore(Chunk(p).NotIndentation());
    if (static_cast<uint8_t>(*p) > ' ' || !IsSpace(*p)) return p;
  }
}

const char* FindStringEnd(const char* p) {
  for (p = FindStringStop(p); *p == '\\';) p = FindStringStop(p + 2);
  return *p == '"' ? p : nullptr;
}

}  // namespace dynpb::internal::json
