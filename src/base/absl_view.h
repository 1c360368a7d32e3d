// Conversions between `std::string_view` and `absl::string_view`, which are
// distinct classes in some builds of Abseil.

#ifndef DYNPB_SRC_BASE_ABSL_VIEW_H_
#define DYNPB_SRC_BASE_ABSL_VIEW_H_

#include <string>
#include <string_view>

#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"

namespace dynpb::internal {

inline absl::string_view ToAbsl(std::string_view text) {
  return {text.data(), text.size()};
}
inline std::string_view ToStd(absl::string_view text) {
  return {text.data(), text.size()};
}

template <typename T>
const T& CatPiece(const T& piece) {
  return piece;
}
inline absl::string_view CatPiece(std::string_view piece) {
  return ToAbsl(piece);
}

// `absl::StrCat` and `absl::StrAppend`, for either kind of view.
template <typename... Pieces>
std::string Cat(const Pieces&... pieces) {
  return absl::StrCat(CatPiece(pieces)...);
}
template <typename... Pieces>
void Append(std::string* out, const Pieces&... pieces) {
  absl::StrAppend(out, CatPiece(pieces)...);
}

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_BASE_ABSL_VIEW_H_
