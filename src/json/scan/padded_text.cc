#include "src/json/scan/padded_text.h"

namespace dynpb::internal::json {

const char* SkipAnySpace(const char* p) {
  for (;; p += Chunk::kSize) {
    const uint32_t stops = Chunk(p).NotSpace();
    if (ABSL_PREDICT_TRUE(stops != 0)) return p + __builtin_ctz(stops);
  }
}

const char* FindStringEnd(const char* p) {
  for (p = FindStringStop(p); *p == '\\';) p = FindStringStop(p + 2);
  return *p == '"' ? p : nullptr;
}

}  // namespace dynpb::internal::json
