#include "dynpb/http_status.h"

#include <iterator>
#include <string>

#include "gtest/gtest.h"
#include "tests/support/literals.h"

namespace dynpb::test {
namespace {

TEST(HttpStatus, MapsEveryCode) {
  const int by_code[] = {200, 499, 500, 400, 504, 404, 409, 403, 429,
                         400, 409, 400, 501, 500, 503, 500, 401, 500};
  for (size_t code = 0; code < std::size(by_code); ++code) {
    EXPECT_EQ(HttpStatusCode(static_cast<absl::StatusCode>(code)),
              by_code[code]);
  }
}

TEST(HttpStatus, TheBodyIsJsonWhateverTheMessage) {
  EXPECT_EQ(HttpErrorBody(absl::NotFoundError("a \"b\"\n\xFF\xC3\xA9")),
            "{\"code\":5,\"message\":\"a \\\"b\\\"\\n\xEF\xBF\xBD\xC3\xA9\"}");
}

TEST(HttpStatus, DetailsComeFromThePoolOrAreBuiltIn) {
  const Schema schema("syntax = 'proto3'; message Own { int32 n = 1; }");
  const std::string details = Wire(R"(
      3: {1: {"x/Own"} 2: {1: 7}}
      3: {1: {"x/Stranger"} 2: {1: 7}}
      3: {1: {"x/Own"} 2: {`ff`}}
      3: {1: {"x/google.rpc.RetryInfo"} 2: {1: {1: 2}}})");
  const absl::Status status = absl::AbortedError("");
  EXPECT_EQ(HttpErrorBody(status, details, schema.pool()),
            R"({"code":10,"details":[{"@type":"x/Own","n":7},)"
            R"({"@type":"x/google.rpc.RetryInfo","retryDelay":"2s"}]})");
  EXPECT_EQ(HttpErrorBody(status, "\xFF", schema.pool()), R"({"code":10})");
}

}  // namespace
}  // namespace dynpb::test
