#include "src/json/scan/time_text.h"

#include <algorithm>
#include <cstddef>
#include <cstdlib>

#include "absl/time/civil_time.h"
#include "src/json/scan/write_number.h"

namespace dynpb::internal::json {
namespace {

constexpr int32_t kNanosPerSecond = 1'000'000'000;
constexpr int64_t kFirstTimestamp = -62'135'596'800;  // 0001-01-01T00:00:00Z
constexpr int64_t kLastTimestamp = 253'402'300'799;   // 9999-12-31T23:59:59Z
constexpr int64_t kLongestDuration = 315'576'000'000;

// Writes `value` with leading zeros, as `width` digits.
char* WriteDigits(int64_t value, int width, char* out) {
  for (int i = width - 1; i >= 0; --i, value /= 10) {
    out[i] = static_cast<char>('0' + value % 10);
  }
  return out + width;
}

char* WritePart(char separator, int value, char* out) {
  *out++ = separator;
  return WriteDigits(value, 2, out);
}

char* WriteFraction(int32_t nanos, char* out) {
  if (nanos == 0) return out;
  int width = 9;
  for (; nanos % 1000 == 0; nanos /= 1000) width -= 3;
  *out++ = '.';
  return WriteDigits(nanos, width, out);
}

bool IsDigit(char c) { return c >= '0' && c <= '9'; }

// Whether `text` is `pattern` with any digit for each 0.
bool Matches(std::string_view text, std::string_view pattern) {
  return std::equal(text.begin(), text.end(), pattern.begin(), pattern.end(),
                    [](char c, char wanted) {
                      return wanted == '0' ? IsDigit(c) : c == wanted;
                    });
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

bool IsValidTimestamp(TimeFields time) {
  return time.seconds >= kFirstTimestamp && time.seconds <= kLastTimestamp &&
         time.nanos >= 0 && time.nanos < kNanosPerSecond;
}

bool IsValidDuration(TimeFields time) {
  return time.seconds >= -kLongestDuration &&
         time.seconds <= kLongestDuration && time.nanos > -kNanosPerSecond &&
         time.nanos < kNanosPerSecond &&
         (time.seconds == 0 || time.nanos == 0 ||
          (time.seconds < 0) == (time.nanos < 0));
}

char* WriteTimestamp(TimeFields time, char* out) {
  const absl::CivilSecond civil = absl::CivilSecond(1970) + time.seconds;
  out = WriteDigits(civil.year(), 4, out);
  out = WritePart('-', civil.month(), out);
  out = WritePart('-', civil.day(), out);
  out = WritePart('T', civil.hour(), out);
  out = WritePart(':', civil.minute(), out);
  out = WritePart(':', civil.second(), out);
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
  const int year = TwoDigitsAt(text, 0) * 100 + TwoDigitsAt(text, 2);
  const int month = TwoDigitsAt(text, 5);
  const int day = TwoDigitsAt(text, 8);
  const int minute = TwoDigitsAt(text, 14);
  const absl::CivilSecond civil(year, month, day, TwoDigitsAt(text, 11), minute,
                                TwoDigitsAt(text, 17));
  // A part that is too large has carried into the one before it.
  if (civil.month() != month || civil.day() != day ||
      civil.minute() != minute) {
    return {};
  }
  text.remove_prefix(kPattern.size());
  const int32_t nanos = TakeFraction(text);
  const std::optional<int> offset = ReadOffset(text);
  if (!offset) return {};
  return TimeFields{civil - absl::CivilSecond(1970) - *offset, nanos};
}

std::optional<TimeFields> ReadDuration(std::string_view text) {
  const bool negative = !text.empty() && text[0] == '-';
  text.remove_prefix(negative ? 1 : 0);
  if (text.empty() || !IsDigit(text[0])) return {};
  int64_t seconds = 0;
  for (; !text.empty() && IsDigit(text[0]); text.remove_prefix(1)) {
    seconds = std::min(seconds * 10 + (text[0] - '0'), kLongestDuration + 1);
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
