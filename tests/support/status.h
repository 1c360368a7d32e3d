// Assertions on `absl::Status` and `absl::StatusOr`.
//
//   ASSERT_OK(order.Set("id", 7));
//   ASSERT_OK_AND_ASSIGN(int64_t id, order.Get<int64_t>("id"));
//   EXPECT_TRUE(IsInvalid(order.Set("id", "x"), "shop.Order.id"));
//   EXPECT_EQ(ValueOf(order.Get<int64_t>("id")), 7);

#ifndef DYNPB_TESTS_SUPPORT_STATUS_H_
#define DYNPB_TESTS_SUPPORT_STATUS_H_

#include <string_view>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "gtest/gtest.h"
#include "src/base/status.h"
#include "tests/support/must.h"

#define EXPECT_OK(result) EXPECT_TRUE(::dynpb::test::IsOk(result))
#define ASSERT_OK(result) ASSERT_TRUE(::dynpb::test::IsOk(result))

// Moves the value of a `StatusOr` into `target`, which may be a declaration.
#define ASSERT_OK_AND_ASSIGN(target, expression) \
  ASSERT_OK_VIA(DYNPB_PASTE(result_, __LINE__), target, expression)
#define ASSERT_OK_VIA(result, target, expression) \
  auto result = (expression);                     \
  ASSERT_OK(result);                              \
  target = *std::move(result)

namespace dynpb::test {

// A parameter that takes a `Status` or any `StatusOr`.
struct AnyStatus {
  // NOLINTBEGIN(google-explicit-constructor)
  AnyStatus(absl::Status status) : status(std::move(status)) {}
  template <typename T>
  AnyStatus(const absl::StatusOr<T>& result) : status(result.status()) {}
  // NOLINTEND(google-explicit-constructor)

  absl::Status status;
};

testing::AssertionResult IsOk(const AnyStatus& result);

// Whether the result has this code, and `part` is in its message.
testing::AssertionResult IsError(const AnyStatus& result, absl::StatusCode code,
                                 std::string_view part = "");

inline testing::AssertionResult IsInvalid(const AnyStatus& result,
                                          std::string_view part = "") {
  return IsError(result, absl::StatusCode::kInvalidArgument, part);
}

// `option` is the member of `Limits` that the error must name.
inline testing::AssertionResult IsPastLimit(const AnyStatus& result,
                                            std::string_view option) {
  return IsError(result, absl::StatusCode::kResourceExhausted, option);
}

}  // namespace dynpb::test

#endif  // DYNPB_TESTS_SUPPORT_STATUS_H_
