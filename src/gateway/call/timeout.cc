#include "src/gateway/call/timeout.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>

#include "src/base/status.h"
#include "src/gateway/routes/http_syntax.h"

namespace dynpb::internal {
namespace {

struct Unit {
  std::string_view letter;
  absl::Duration size;
};

constexpr std::array<Unit, 6> kUnits = {{{"n", absl::Nanoseconds(1)},
                                         {"u", absl::Microseconds(1)},
                                         {"m", absl::Milliseconds(1)},
                                         {"S", absl::Seconds(1)},
                                         {"M", absl::Minutes(1)},
                                         {"H", absl::Hours(1)}}};

std::optional<absl::Duration> ReadCount(std::string_view digits,
                                        size_t most_digits,
                                        absl::Duration unit) {
  const char* end = digits.data() + digits.size();
  uint64_t count = 0;
  if (digits.empty() || digits.size() > most_digits ||
      std::from_chars(digits.data(), end, count).ptr != end) {
    return std::nullopt;
  }
  return unit * static_cast<int64_t>(count);
}

std::optional<absl::Duration> ReadGrpcTimeout(std::string_view text) {
  for (const auto& [letter, size] : kUnits) {
    if (!text.empty() && text.back() == letter[0]) {
      return ReadCount(text.substr(0, text.size() - 1), 8, size);
    }
  }
  return std::nullopt;
}

}  // namespace

absl::StatusOr<absl::Duration> ReadTimeout(absl::Span<const Header> headers) {
  absl::Duration shortest = absl::InfiniteDuration();
  for (const auto& [name, value] : headers) {
    std::optional<absl::Duration> timeout;
    if (EqualsIgnoreCase(name, "grpc-timeout")) {
      timeout = ReadGrpcTimeout(Trimmed(value));
    } else if (EqualsIgnoreCase(name, "connect-timeout-ms")) {
      timeout = ReadCount(Trimmed(value), 10, absl::Milliseconds(1));
    } else {
      continue;
    }
    if (!timeout.has_value()) {
      return Invalid("malformed ", name, " ", Quoted(value));
    }
    shortest = std::min(shortest, *timeout);
  }
  return shortest;
}

std::string GrpcTimeout(absl::Duration timeout) {
  constexpr int64_t kLargestCount = 99'999'999;
  for (const auto& [letter, size] : kUnits) {
    if (timeout <= size * kLargestCount) {
      return Cat(absl::Ceil(timeout, size) / size, letter);
    }
  }
  return Cat(kLargestCount, kUnits.back().letter);
}

}  // namespace dynpb::internal
