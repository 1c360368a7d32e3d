#include "tests/support/status.h"

#include <string>

namespace dynpb::test {

testing::AssertionResult IsOk(const AnyStatus& result) {
  if (result.status.ok()) return testing::AssertionSuccess();
  return testing::AssertionFailure() << result.status.ToString();
}

testing::AssertionResult IsError(const AnyStatus& result, absl::StatusCode code,
                                 std::string_view part) {
  const absl::Status& status = result.status;
  if (status.code() == code &&
      internal::ToStd(status.message()).find(part) != std::string_view::npos) {
    return testing::AssertionSuccess() << status.ToString();
  }
  return testing::AssertionFailure()
         << "expected " << absl::StatusCodeToString(code) << " with \"" << part
         << "\", but got " << status.ToString();
}

}  // namespace dynpb::test
