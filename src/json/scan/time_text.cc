#include "src/json/scan/time_text.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdlib>

#include "src/base/unaligned.h"
#include "src/json/scan/write_number.h"

namespace dynpb::internal::json {
namespace {

constexpr int64_t kSecondsPerDay = 86'400;

char* WritePart(char separator, uint32_t value, char* out) {
  *out = separator;
  Store(out + 1, TwoDigits(value));
  return out + 3;
}

char* WriteFraction(int32_t nanos, char* out) {
  if (nanos == 0) return out;
  const auto value = static_cast<uint32_t>(nanos);
  out[0] = '.';
  out[1] = static_cast<char>('0' + value / kEightDigits);
  Store(out + 2, SpreadDigits(value % kEightDigits) | kZeroCharacters);
  return out + (value % 1000 != 0 ? 10 : value % 1'000'000 != 0 ? 7 : 4);
}

// Abseil's civil time finds a date by loops over years and months, which is
// slow. These two count in years that start in March, so that a leap day comes
// last, from the year -400.
struct Date {
  uint32_t year;
  uint32_t month;
  uint32_t day;
};
constexpr uint32_t kDaysIn400Years = 146'097;
constexpr int64_t kDaysTo1970 = 719'468 + kDaysIn400Years;

Date DateOf(uint32_t days) {
  const uint32_t century = (4 * days + 3) / kDaysIn400Years;
  const uint32_t quarters = (4 * days + 3) % kDaysIn400Years | 3;
  const uint32_t day_of_year = quarters % 1461 / 4;
  const uint32_t month = (5 * day_of_year + 2) / 153;
  const uint32_t carry = month >= 10 ? 1 : 0;
  return {100 * century + quarters / 1461 + carry - 400, month + 3 - 12 * carry,
          day_of_year - (153 * month + 2) / 5 + 1};
}

uint32_t DaysOf(Date date) {
  const uint32_t borrow = date.month <= 2 ? 1 : 0;
  const uint32_t year = date.year + 400 - borrow;
  const uint32_t month = date.month + 12 * borrow - 3;
  return 365 * year + year / 4 - year / 100 + year / 400 +
         (153 * month + 2) / 5 + date.day - 1;
}

bool IsDigit(char c) { return c >= '0' && c <= '9'; }

// Whether `text` is `pattern` with any digit for each 0.
inline bool Matches(std::string_view text, std::string_view pattern) {
  if (text.size() != pattern.size()) return false;
  bool matches = true;
#pragma GCC unroll 20
  for (size_t i = 0; i < pattern.size(); ++i) {
    matches &= pattern[i] == '0' ? IsDigit(text[i]) : text[i] == pattern[i];
  }
  return matches;
}

int TwoDigitsAt(std::string_view text, size_t i) {
  return (text[i] - '0') * 10 + (text[i + 1] - '0');
}

// Takes a point and 1 to 9 digits if `text` starts with them. Anything else is
// left for the caller to trip over.
int32_t TakeFraction(std::string_view& text) {
  if (!Matches(text.substr(0, 2), ".0")) return 0;
  text.remove_prefix(1);
  int32_t nanos = 0;
  for (int32_t worth = kNanosPerSecond / 10;
       worth > 0 && !text.empty() && IsDigit(text[0]); worth /= 10) {
    nanos += (text[0] - '0') * worth;
    text.remove_prefix(1);
  }
  return nanos;
}

// Seconds east of UTC.
std::optional<int> ReadOffset(std::string_view text) {
  if (text == "Z") return 0;
  if (!Matches(text, "+00:00") && !Matches(text, "-00:00")) return {};
  const int hours = TwoDigitsAt(text, 1);
  const int minutes = TwoDigitsAt(text, 4);
  if (hours > 23 || minutes > 59) return {};
  return (text[0] == '-' ? -60 : 60) * (hours * 60 + minutes);
}

char* WriteTimestamp(TimeFields time, char* out) {
  const auto seconds =
      static_cast<uint64_t>(time.seconds + kDaysTo1970 * kSecondsPerDay);
  const Date date = DateOf(static_cast<uint32_t>(seconds / kSecondsPerDay));
  const auto of_day = static_cast<uint32_t>(seconds % kSecondsPerDay);
  Store(out, TwoDigits(date.year / 100));
  Store(out + 2, TwoDigits(date.year % 100));
  out = WritePart('-', date.month, out + 4);
  out = WritePart('-', date.day, out);
  out = WritePart('T', of_day / 3600, out);
  out = WritePart(':', of_day / 60 % 60, out);
  out = WritePart(':', of_day % 60, out);
  out = WriteFraction(time.nanos, out);
  *out++ = 'Z';
  return out;
}

char* WriteDuration(TimeFields time, char* out) {
  if (time.seconds < 0 || time.nanos < 0) *out++ = '-';
  out = WriteInteger(std::abs(time.seconds), out);
  out = WriteFraction(std::abs(time.nanos), out);
  *out++ = 's';
  return out;
}

std::optional<TimeFields> ReadTimestamp(std::string_view text) {
  constexpr std::string_view kPattern = "0000-00-00T00:00:00";
  if (!Matches(text.substr(0, kPattern.size()), kPattern)) return {};
  const auto part = [&](size_t i) {
    return static_cast<uint32_t>(TwoDigitsAt(text, i));
  };
  const Date date = {part(0) * 100 + part(2), part(5), part(8)};
  const uint32_t days = DaysOf(date);
  // A month or a day that is out of range has carried into another.
  if (DateOf(days).month != date.month || DateOf(days).day != date.day ||
      part(11) > 23 || part(14) > 59 || part(17) > 59) {
    return {};
  }
  const int64_t seconds = (days - kDaysTo1970) * kSecondsPerDay +
                          (part(11) * 60 + part(14)) * 60 + part(17);
  text.remove_prefix(kPattern.size());
  const int32_t nanos = TakeFraction(text);
  const std::optional<int> offset = ReadOffset(text);
  if (!offset) return {};
  return TimeFields{seconds - *offset, nanos};
}

std::optional<TimeFields> ReadDuration(std::string_view text) {
  const bool negative = !text.empty() && text[0] == '-';
  text.remove_prefix(negative ? 1 : 0);
  if (text.empty() || !IsDigit(text[0])) return {};
  constexpr int64_t kOutOfRange = int64_t{1} << 40;
  int64_t seconds = 0;
  for (; !text.empty() && IsDigit(text[0]); text.remove_prefix(1)) {
    seconds = std::min(seconds * 10 + (text[0] - '0'), kOutOfRange);
  }
  const int32_t nanos = TakeFraction(text);
  if (text != "s") return {};
  return negative ? TimeFields{-seconds, -nanos} : TimeFields{seconds, nanos};
}

}  // namespace

bool IsValidTime(WellKnown type, TimeFields time) {
  return type == WellKnown::kTimestamp ? IsValidTimestamp(time)
                                       : IsValidDuration(time);
}

char* WriteQuotedTime(WellKnown type, TimeFields time, char* out) {
  *out++ = '"';
  out = type == WellKnown::kTimestamp ? WriteTimestamp(time, out)
                                      : WriteDuration(time, out);
  *out++ = '"';
  return out;
}

std::optional<TimeFields> ParseTime(WellKnown type, std::string_view text) {
  return type == WellKnown::kTimestamp ? ReadTimestamp(text)
                                       : ReadDuration(text);
}

}  // namespace dynpb::internal::json
