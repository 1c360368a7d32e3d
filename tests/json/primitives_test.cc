// Holds the hand-tuned routines to plain references.

#include <cctype>
#include <cmath>
#include <cstdlib>
#include <memory>
#include <string>
#include <vector>

#include "absl/base/casts.h"
#include "absl/strings/escaping.h"
#include "absl/time/time.h"
#include "gtest/gtest.h"
#include "src/base/absl_view.h"
#include "src/descriptor/name_table.h"
#include "src/json/scan/base64.h"
#include "src/json/scan/chunk.h"
#include "src/json/scan/escape.h"
#include "src/json/scan/padded_text.h"
#include "src/json/scan/read_number.h"
#include "src/json/scan/time_text.h"
#include "src/json/scan/write_number.h"
#include "tests/support/random.h"

namespace dynpb::internal::json {
namespace {

using test::Random;

// What `write` writes into a buffer of exactly `room` bytes.
template <typename Writer>
std::string Written(size_t room, Writer write) {
  const auto buffer = std::make_unique<char[]>(room);
  char* end = write(buffer.get());
  return end == nullptr ? "refused" : std::string(buffer.get(), end);
}

template <typename T>
std::string FloatText(T value) {
  return Written(kMaxNumberSize,
                 [&](char* out) { return WriteFloat(value, out); });
}

std::string Decoded(std::string_view text, CpuLevel level) {
  return Written(text.size(),
                 [&](char* out) { return DecodeBase64(text, out, level); });
}

TEST(Escape, EveryLevelHandlesEveryByteAtEveryPlace) {
  for (int byte = 0; byte < 256; ++byte) {
    const std::string alone(1, static_cast<char>(byte));
    const std::string escaped = Written(kMaxEscapeSize, [&](char* out) {
      return Escape(alone, out, CpuLevel::kPortable);
    });
    const bool needs_escape = byte < ' ' || byte == '"' || byte == '\\';
    ASSERT_EQ(escaped != alone, needs_escape) << byte;
    for (size_t place = 0; place < 70; ++place) {
      const std::string before(place, '!');
      const std::string after((place + byte) % 41, '#');
      const std::string text = Cat(before, alone, after);
      for (const CpuLevel level : {CpuLevel::kPortable, BestCpuLevel()}) {
        ASSERT_EQ(Written(text.size() * kMaxEscapeSize,
                          [&](char* out) { return Escape(text, out, level); }),
                  Cat(before, escaped, after));
      }
      const std::string padded = text + std::string(kPadding, '\xff');
      ASSERT_EQ(Written(text.size() * kMaxEscapeSize + kPadding,
                        [&](char* out) {
                          const Escaped result =
                              EscapePadded({padded.data(), text.size()}, out);
                          EXPECT_EQ(result.is_ascii, byte < 0x80);
                          return result.end;
                        }),
                Cat(before, escaped, after));
      std::string copy(text.size(), ' ');
      ASSERT_EQ(CopyPlain(text, copy.data()), !needs_escape && byte < 0x80);
      ASSERT_EQ(copy, text);
    }
  }
}

TEST(Base64, EveryLevelAgreesWithAbseil) {
  Random random(1);
  for (std::string bytes; bytes.size() < 300;
       bytes += static_cast<char>(random.Bits())) {
    for (const CpuLevel level : {CpuLevel::kPortable, BestCpuLevel()}) {
      const std::string text = absl::Base64Escape(bytes);
      ASSERT_EQ(
          Written(Base64Size(bytes.size()),
                  [&](char* out) { return EncodeBase64(bytes, out, level); }),
          text);
      ASSERT_EQ(Decoded(text, level), bytes);
      ASSERT_EQ(Decoded(absl::WebSafeBase64Escape(bytes), level), bytes);
    }
  }
}

TEST(Base64, EveryLevelRefusesEveryOtherByte) {
  for (int byte = 0; byte < 256; ++byte) {
    std::string text(72, 'A');
    text[byte % 69] = static_cast<char>(byte);
    const bool is_digit =
        std::isalnum(byte) != 0 ||
        std::string_view("+/-_").find(text[byte % 69]) != text.npos;
    const std::string portable = Decoded(text, CpuLevel::kPortable);
    EXPECT_EQ(portable != "refused", is_digit) << byte;
    EXPECT_EQ(Decoded(text, BestCpuLevel()), portable) << byte;
  }
  for (const char* text : {"A", "AA=", "A===", "====", "AA=A", "AAAA="}) {
    EXPECT_EQ(Decoded(text, BestCpuLevel()), "refused") << text;
  }
}

TEST(Numbers, IntegersGoBothWays) {
  Random random(2);
  std::vector<int64_t> values = {INT64_MIN, INT64_MAX};
  for (int64_t power = 1; power <= INT64_MAX / 10; power *= 10) {
    values.insert(values.end(), {power - 1, power, -power});
  }
  for (int64_t i = 0; i < 10'000; ++i) {
    values.insert(values.end(),
                  {i * 10'001, static_cast<int64_t>(random.Integer())});
  }
  for (const int64_t value : values) {
    const std::string text = std::to_string(value);
    ASSERT_EQ(Written(kMaxNumberSize,
                      [&](char* out) { return WriteInteger(value, out); }),
              text);
    const std::string padded = text + ",99999999";
    int64_t back = 0;
    ASSERT_EQ(ScanInteger(padded.data(), &back), &padded[text.size()]);
    ASSERT_EQ(back, value);
  }
}

TEST(Numbers, FloatsAreLaidOutAsInJavaScript) {
  EXPECT_EQ(FloatText(100000.0), "100000");
  EXPECT_EQ(FloatText(123.456), "123.456");
  EXPECT_EQ(FloatText(0.000001), "0.000001");
  EXPECT_EQ(FloatText(1.5e-7), "1.5e-7");
  EXPECT_EQ(FloatText(1e20), "100000000000000000000");
  EXPECT_EQ(FloatText(1e21), "1e+21");
  EXPECT_EQ(FloatText(5e-324), "5e-324");
  EXPECT_EQ(FloatText(123456789012.0F), "123456790000");
}

template <typename T>
void ExpectReadsBack(T value) {
  if (!std::isfinite(value)) return;
  T back = 0;
  ASSERT_EQ(ParseFloat(FloatText(value), &back), NumberFault::kNone);
  ASSERT_EQ(back, value);
}

TEST(Numbers, FloatsReadBackExactly) {
  Random random(3);
  for (int i = 0; i < 20'000; ++i) {
    ExpectReadsBack(absl::bit_cast<double>(random.Bits()));
    ExpectReadsBack(
        absl::bit_cast<float>(static_cast<uint32_t>(random.Bits())));
  }
}

TEST(Numbers, DecimalsRoundAsTheCLibraryRoundsThem) {
  Random random(4);
  const std::string zeros(1000, '0');
  std::vector<std::string> texts = {
      // Each becomes a double that is halfway between two floats.
      "7.038531e-26", "1.000000178813934", "16777217", "16777217.00000001",
      // Halfway between two doubles, until the last digit.
      Cat("9007199254740993.", zeros), Cat("9007199254740993.", zeros, "1"),
      Cat("0.", zeros, "125e1001"), Cat("-", "1", zeros, "e-999"),
      "0e99999999999999999999", "1e-99999999999999999999"};
  for (int i = 0; i < 20'000; ++i) {
    texts.push_back(
        Cat(random.Integer(), "e", static_cast<int>(random.Below(60)) - 45));
  }
  for (const std::string& text : texts) {
    double wide = 0;
    float narrow = 0;
    ASSERT_EQ(ParseFloat(text, &wide), NumberFault::kNone) << text;
    ASSERT_EQ(ParseFloat(text, &narrow), NumberFault::kNone) << text;
    ASSERT_EQ(wide, std::strtod(text.c_str(), nullptr)) << text;
    ASSERT_EQ(narrow, std::strtof(text.c_str(), nullptr)) << text;
  }
}

TEST(Timestamps, HaveTheDatesThatAbseilGives) {
  constexpr WellKnown kType = WellKnown::kTimestamp;
  // A little over 97 days, so that each part of the text takes every value.
  constexpr int64_t kStep = 97 * 86'400 + 3'607;
  for (TimeFields time = {-62'135'596'800, 0}; IsValidTime(kType, time);
       time.seconds += kStep) {
    const std::string text = absl::FormatTime(
        "%E4Y-%m-%dT%H:%M:%SZ", absl::FromUnixSeconds(time.seconds),
        absl::UTCTimeZone());
    ASSERT_EQ(
        Written(48,
                [&](char* out) { return WriteQuotedTime(kType, time, out); }),
        Cat("\"", text, "\""));
    ASSERT_EQ(ParseTime(kType, text).value_or(TimeFields{}).seconds,
              time.seconds);
  }
  for (const char* date :
       {"1900-02-29", "2023-02-29", "2024-04-31", "2024-00-01", "2024-13-01",
        "2024-01-00", "2024-99-99"}) {
    EXPECT_FALSE(ParseTime(kType, Cat(date, "T00:00:00Z")).has_value()) << date;
  }
}

TEST(Chunk, KnowsWhiteSpace) {
  for (int byte = 0; byte < 256; ++byte) {
    const std::string text(Chunk::kSize, static_cast<char>(byte));
    EXPECT_EQ(Chunk(text.data()).NotSpace(), IsSpace(text[0]) ? 0 : UINT32_MAX);
  }
}

TEST(NameTable, TellsApartNamesThatDifferInOneByte) {
  std::vector<std::string> names = {""};
  for (size_t size = 1; size <= 40; ++size) {
    for (size_t place = 0; place < size; ++place) {
      names.emplace_back(size, 'a')[place] = 'b';
    }
  }
  NameTable table(names.size());
  for (uint32_t i = 0; i < names.size(); ++i) table.Add(names[i], i);
  for (uint32_t i = 0; i < names.size(); ++i) {
    table.Add(names[i], 0);
    ASSERT_EQ(table.Find(names[i]), i);
    ASSERT_EQ(table.Find(std::string(i % 40 + 1, 'a')), NameTable::kNotFound);
  }
}

}  // namespace
}  // namespace dynpb::internal::json
