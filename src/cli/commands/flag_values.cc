#include "src/cli/commands/flag_values.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <string>

#include "absl/strings/numbers.h"
#include "src/base/status.h"
#include "src/protoscope/word.h"

namespace dynpb::internal {
namespace {

template <typename T, size_t kSize>
absl::StatusOr<T> Choose(std::string_view word,
                         const Choice<T> (&choices)[kSize]) {
  std::string names;
  for (const auto& [name, value] : choices) {
    if (name == word) return value;
    Append(&names, names.empty() ? "" : ", ", name);
  }
  return Invalid(Quoted(word), " is not one of ", names);
}

}  // namespace

absl::StatusOr<Format> ParseFormat(std::string_view word) {
  return Choose(word, kFormatNames);
}

absl::StatusOr<Format> ParseWireFormat(std::string_view word) {
  absl::StatusOr<Format> format = ParseFormat(word);
  if (format.ok() && IsWireFormat(*format)) return format;
  return Invalid(Quoted(word), " is not one of binpb, hex, base64");
}

absl::StatusOr<Framing> ParseFraming(std::string_view word) {
  return Choose(word, kFramingNames);
}

absl::StatusOr<int> ParseCount(std::string_view word, int most) {
  const std::optional<uint32_t> count = ParseDigits<uint32_t>(word, 10);
  if (count.has_value() && *count <= static_cast<uint32_t>(most)) {
    return static_cast<int>(*count);
  }
  return Invalid(Quoted(word), " is not a number from 0 to ", most);
}

absl::StatusOr<double> ParseTolerance(std::string_view word) {
  double value = 0;
  if (absl::SimpleAtod(ToAbsl(word), &value) && std::isfinite(value) &&
      value >= 0) {
    return value;
  }
  return Invalid(Quoted(word), " is not a number from 0 up, such as 1e-6");
}

absl::StatusOr<size_t> ParseSize(std::string_view word) {
  const size_t unit_start =
      std::min(word.find_first_not_of("0123456789"), word.size());
  const std::optional<size_t> count =
      ParseDigits<size_t>(word.substr(0, unit_start), 10);
  const absl::StatusOr<int> shift =
      Choose<int>(word.substr(unit_start),
                  {{"", 0}, {"KiB", 10}, {"MiB", 20}, {"GiB", 30}});
  if (count.has_value() && shift.ok() && *count <= SIZE_MAX >> *shift) {
    return *count << *shift;
  }
  return Invalid(Quoted(word), " is not a size, such as 1000 or 64MiB");
}

}  // namespace dynpb::internal
