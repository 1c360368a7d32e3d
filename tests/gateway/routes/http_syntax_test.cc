#include "src/gateway/routes/http_syntax.h"

#include <cstddef>
#include <string>

#include "absl/strings/ascii.h"
#include "gtest/gtest.h"

namespace dynpb::internal {
namespace {

TEST(HttpSyntax, OnlyAsciiLettersHaveACase) {
  for (const size_t size : {1, 7, 8, 9, 16, 17}) {
    for (size_t at = 0; at < size; ++at) {
      for (int byte = 0; byte < 256; ++byte) {
        std::string a(size, 'z');
        std::string b(size, 'Z');
        a[at] = static_cast<char>(byte);
        b[at] = static_cast<char>(byte ^ 0x20);
        const auto c = static_cast<unsigned char>(byte);
        EXPECT_EQ(EqualsIgnoreCase(a, b), absl::ascii_isalpha(c));
        EXPECT_EQ(IsPrintable(a), absl::ascii_isprint(c));
      }
    }
  }
}

}  // namespace
}  // namespace dynpb::internal
