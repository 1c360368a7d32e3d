// Holds each version of the bulk routines to the plainest one.

#include <algorithm>
#include <cstdint>
#include <string>
#include <vector>

#include "absl/strings/escaping.h"
#include "gtest/gtest.h"
#include "src/wire/packed.h"
#include "src/wire/utf8.h"
#include "src/wire/varint.h"
#include "tests/support/random.h"

namespace dynpb::internal {
namespace {

using test::Random;

std::vector<CpuLevel> Levels() { return {CpuLevel::kPortable, BestCpuLevel()}; }

TEST(Varint, EveryWidthIsReadAndWrittenInBothDirections) {
  for (int bits = 0; bits < 64; ++bits) {
    const uint64_t power = uint64_t{1} << bits;
    for (const uint64_t value :
         {power - 1, power, power | 0x5555555555555555 >> (63 - bits)}) {
      std::string bytes;
      AppendVarint(value, &bytes);
      EXPECT_EQ(VarintSize(value), bytes.size());

      char buffer[kMaxVarintBytes];
      char* end = buffer + sizeof(buffer);
      EXPECT_EQ(std::string(PrependVarint(value, end), end), bytes);

      for (const std::string& input : {bytes, bytes + "padding.."}) {
        const Varint read =
            ReadLongVarint(input.data(), input.data() + input.size());
        EXPECT_EQ(read.value, value);
        EXPECT_EQ(read.next, input.data() + bytes.size());
      }
      EXPECT_EQ(ReadLongVarint(bytes.data(), &bytes.back()).next, nullptr);
    }
  }
}

template <typename T>
void CheckPacked(Random& random, CpuLevel level) {
  std::vector<T> values(random.Below(random.OneIn(2) ? 40 : 100));
  const size_t width = 1 + random.Below(random.OneIn(4) ? 64 : 28);
  std::string run;
  for (T& value : values) {
    value = static_cast<T>(random.Bits() >> (63 - random.Below(width)));
    AppendVarint(static_cast<uint64_t>(value), &run);
  }
  ASSERT_EQ(CountVarints(run), values.size());

  std::vector<char> written(run.size() + kPackedWriteSlack);
  char* end = written.data() + written.size();
  ASSERT_EQ(
      std::string(PrependPacked(values.data(), values.size(), end, level), end),
      run);

  // An exact allocation, so that a sanitizer sees any read past it.
  std::vector<char> input(run.size() + random.Below(24), '\xff');
  run.copy(input.data(), run.size());
  std::vector<T> read(values.size() + kPackedReadSlack);
  const auto decode = [&] {
    return ReadPacked(input.data(), input.data() + run.size(),
                      input.data() + input.size(), read.data(), level);
  };
  ASSERT_EQ(decode(), read.data() + values.size());
  ASSERT_EQ(std::vector<T>(read.begin(), read.end() - kPackedReadSlack),
            values);
  if (run.empty()) return;
  input[run.size() - 1] = '\x80';
  ASSERT_EQ(decode(), nullptr);
}

TEST(Packed, EveryLevelAgreesWithOneVarintAtATime) {
  Random random(1);
  for (const CpuLevel level : Levels()) {
    for (int i = 0; i < 2000 && !HasFailure(); ++i) {
      CheckPacked<int32_t>(random, level);
      CheckPacked<uint32_t>(random, level);
      CheckPacked<int64_t>(random, level);
    }
  }
}

TEST(Packed, TenBytesAreTheMostInAnyPosition) {
  for (const CpuLevel level : Levels()) {
    for (size_t before = 0; before < 20; ++before) {
      for (const size_t size : {10, 11}) {
        const std::string input = std::string(before, '\1') +
                                  std::string(size - 1, '\x80') +
                                  std::string(40, '\0');
        const char* end = input.data() + input.size();
        int64_t out[100];
        EXPECT_EQ(
            ReadPacked(input.data(), end - 20, end, out, level) != nullptr,
            size == 10);
      }
    }
  }
}

TEST(Utf8, AcceptsExactlyTheScalarValues) {
  for (char32_t code_point = 0; code_point < 0x120000; code_point += 7) {
    std::string text;
    AppendUtf8(code_point, &text);
    const bool valid =
        code_point < 0xd800 || (code_point >= 0xe000 && code_point <= 0x10ffff);
    ASSERT_EQ(Utf8CharacterSize(text), valid ? text.size() : 0) << +code_point;
  }
  for (const char* over_long :
       {"\xc1\xbf", "\xe0\x9f\xbf", "\xf0\x8f\xbf\xbf"}) {
    EXPECT_EQ(Utf8CharacterSize(over_long), 0);
  }
}

TEST(Utf8, EveryLevelAgreesWithOneCharacterAtATime) {
  // The bytes on both sides of every boundary in the encoding.
  constexpr uint8_t kEdges[] = {0x00, 0x7f, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf,
                                0xc0, 0xc1, 0xc2, 0xdf, 0xe0, 0xe1, 0xec, 0xed,
                                0xee, 0xef, 0xf0, 0xf1, 0xf3, 0xf4, 0xf5, 0xff};
  Random random(2);
  int valid_count = 0;
  for (int i = 0; i < 100000; ++i) {
    std::string text(random.Below(70), 'a');
    if (random.OneIn(4)) text += random.Utf8();
    for (size_t n = random.Below(5), k = 0; k < n; ++k) {
      text += static_cast<char>(k == 0 || random.OneIn(4)
                                    ? random.Pick(kEdges)
                                    : kEdges[2 + random.Below(6)]);
    }
    if (random.OneIn(2)) text.append(random.Below(70), 'z');

    std::string_view rest = text;
    while (const size_t size = Utf8CharacterSize(rest))
      rest.remove_prefix(size);
    valid_count += rest.empty() ? 1 : 0;
    ASSERT_EQ(ValidUtf8Prefix(text), text.size() - rest.size());
    for (const CpuLevel level : Levels()) {
      ASSERT_EQ(IsValidUtf8(text, text.data() + text.size(), level),
                rest.empty())
          << absl::CHexEscape(text);
    }
    const std::string padded = text + std::string(random.Below(40), '\xff');
    ASSERT_EQ(IsValidUtf8({padded.data(), text.size()},
                          padded.data() + padded.size(), BestCpuLevel()),
              rest.empty());
  }
  EXPECT_GT(valid_count, 20000);
}

TEST(Utf8, SkipAsciiFindsTheFirstHighByteOfItsRange) {
  for (size_t size = 0; size < 80; ++size) {
    for (size_t start = 0; start <= size; ++start) {
      for (size_t high = start; high <= size; ++high) {
        std::vector<char> bytes(size, '\x80');
        std::fill(bytes.data() + start, bytes.data() + high, '\x7f');
        const char* p = bytes.data();
        ASSERT_EQ(SkipAscii(p + start, p + size, p) - p, high)
            << start << " to " << size;
      }
    }
  }
}

}  // namespace
}  // namespace dynpb::internal
