#include "src/json/parse/tokens.h"

namespace dynpb::internal::json {

// A run that meets a quote takes in the whole string.
std::string_view TokenCursor::Token() const {
  if (IsPunctuation(*at_)) return {at_, 1};
  const char* p = at_;
  for (bool escaped = false; !EndsRun(p); ++p) {
    if (*p == '"' && !escaped) {
      const char* quote = FindStringEnd(p + 1);
      return quote == nullptr ? text_.substr(offset())
                              : Between(at_, quote + 1);
    }
    escaped = *p == '\\' && !escaped;
  }
  return Between(at_, p);
}

}  // namespace dynpb::internal::json
