// An `absl::StatusOr` of a view that is safe in a range-for:
//
//   for (dynpb::Value line : order.GetList("lines").value()) Use(line);
//
// The `*` and `value()` of a temporary `StatusOr` refer into it, and before
// C++23 it is destroyed before the loop starts. Here they return a copy.

#ifndef DYNPB_VIEW_OR_H_
#define DYNPB_VIEW_OR_H_

#include "absl/status/statusor.h"

namespace dynpb {

template <typename View>
class [[nodiscard]] ViewOr : public absl::StatusOr<View> {
  using Base = absl::StatusOr<View>;

 public:
  using Base::Base;
  // NOLINTNEXTLINE(google-explicit-constructor)
  ViewOr(const Base& result) : Base(result) {}

  View operator*() const { return Base::operator*(); }
  View value() const { return Base::value(); }
};

}  // namespace dynpb

#endif  // DYNPB_VIEW_OR_H_
