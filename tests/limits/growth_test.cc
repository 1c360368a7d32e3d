// Inputs that have made other runtimes do quadratic work, or hoard memory.

#include <cstddef>
#include <string>
#include <string_view>

#include "dynpb/framing.h"
#include "dynpb/protoscope.h"
#include "tests/limits/confined.h"
#include "tests/limits/formats.h"
#include "tests/support/kitchen_sink.h"
#include "tests/support/literals.h"
#include "tests/support/status.h"

namespace dynpb::test {
namespace {

using internal::Cat;

constexpr size_t kMany = Scaled(1000000);

CONFINED_TEST(Growth, AFieldInManyPiecesTakesLinearMemory) {
  for (const char* piece : {
           "11: {25: 1}",
           "11: {11: {300: 1}}",
           "45: {1}",
           "47: {1i32} 45: {1}",
           "54: {1 9}",
           "1045: {1} 1029: {}",
           "300: 1 5: 1",
           "300: {1} 29: {1}",
           "10: !{300: 1}",
           "71: {} 69: {1}",
           "91: {2: {}}",
           "202: {1: !{2: 100 3: {300: 1}}}",
       }) {
    SCOPED_TRACE(piece);
    const std::string bytes = Repeat(Wire(piece), kMany / 20);
    ParseOptions options;
    options.limits.max_memory_bytes = kGiB;
    DynamicMessage message(Sink2());
    ASSERT_OK(message.ParseFromString(bytes, options));
    const size_t used = message.MemoryUsed();
    ASSERT_OK(message.ParseFromString(Repeat(bytes, 10), options));
    EXPECT_LE(message.MemoryUsed(), 20 * used);
  }
}

CONFINED_TEST(Growth, MergingPieceByPieceTakesLinearMemory) {
  const std::string bytes = Wire("45: {1} 11: {25: 1 300: 1} 300: 1");
  const DynamicMessage piece = FromWire(Sink3(), "45: {1} 11: {300: 1} 300: 1");
  DynamicMessage message(Sink3());
  for (size_t i = 0; i < kMany / 4; ++i) {
    Must(message.MergeFromString(bytes));
    Must(message.MergeFrom(piece));
  }
  EXPECT_LT(message.MemoryUsed(), kMany * 50);
}

CONFINED_TEST(Growth, MapKeysCannotBeMadeToCollide) {
  const size_t count = kMany / 5;
  const std::string prefix(40, 'k');
  for (const std::string& wire : {
           Series(count,
                  [](size_t i) { return Cat("103: {1: ", i << 32, "} "); }),
           Series(count,
                  [](size_t i) { return Cat("105: {1: ", i << 12, "} "); }),
           Series(count,
                  [&](size_t i) {
                    return Cat("85: {1: {\"", prefix, i, prefix, "\"}} ");
                  }),
       }) {
    const DynamicMessage message = FromWire(Sink3(), wire);
    for (const Format& format : kFormats) {
      std::string encoded;
      ASSERT_OK(format.print(message, &encoded, {}));
      DynamicMessage parsed(Sink3());
      ASSERT_OK(format.parse(encoded, &parsed, {}));
      EXPECT_TRUE(parsed == message) << format.name;
    }
  }
}

CONFINED_TEST(Growth, AVeryWideOneofCostsNoMoreThanANarrowOne) {
  const Schema schema(Cat(
      "syntax = 'proto3'; message W { repeated W w = 1; oneof o {",
      Series(18000, [](size_t i) { return Cat("bool f", i, "=", i + 1, ";"); }),
      "} }"));
  const DynamicMessage flipped =
      FromWire(schema["W"], Repeat("2: 1 9000: 1 18001: 1 ", kMany / 4));
  EXPECT_EQ(ToText(flipped), "f18000: true");

  const DynamicMessage message =
      FromWire(schema["W"], Repeat("1: {18001: 1} ", kMany / 10));
  for (const Format& format : kFormats) {
    std::string encoded;
    ASSERT_OK(format.print(message, &encoded, {}));
    DynamicMessage parsed(schema["W"]);
    Limits roomy;
    roomy.max_memory_bytes = kGiB;
    ASSERT_OK(format.parse(encoded, &parsed, roomy));
    EXPECT_TRUE(parsed == message) << format.name;
  }
}

CONFINED_TEST(Growth, HugeNumbersAndExponentsAreReadInOnePass) {
  const std::string nines(4 * kMany, '9');
  const std::string zeros(4 * kMany, '0');
  DynamicMessage message(Sink3());
  const auto text = [&](const auto&... pieces) {
    return ParseText(Cat(pieces...), &message).ok() ? ToText(message) : "error";
  };
  EXPECT_EQ(text("f_double: ", nines), "f_double: inf");
  EXPECT_EQ(text("f_double: 1e", nines), "f_double: inf");
  EXPECT_EQ(text("d_double: 1e-", nines), "d_double: 0");
  EXPECT_EQ(text("f_float: 0.", nines), "f_float: 1");
  EXPECT_EQ(text("f_int32: 0x", zeros, "1"), "f_int32: 1");
  EXPECT_EQ(text("f_int64: ", nines), "error");

  const auto json = [&](std::string_view key, const auto&... pieces) {
    const absl::Status status =
        ParseJson(Cat("{\"", key, "\":", pieces..., "}"), &message);
    EXPECT_LT(status.message().size(), 1000U);
    return status.ok() ? ToText(message) : "error";
  };
  EXPECT_EQ(json("fDouble", nines), "error");
  EXPECT_EQ(json("fFloat", "0.", nines), "f_float: 1");
  EXPECT_EQ(json("fInt64", "1e", nines), "error");
  EXPECT_EQ(json("fInt64", "\"1e2000000000\""), "error");
  EXPECT_EQ(json("dInt64", "0e", nines), "d_int64: 0");
  EXPECT_EQ(json("fInt64", "1.", zeros), "f_int64: 1");
  EXPECT_EQ(json("duration", "\"", nines, "s\""), "error");

  EXPECT_TRUE(IsInvalid(AssembleProtoscope(nines)));
  EXPECT_TRUE(IsInvalid(AssembleProtoscope("1.0e" + nines)));
}

CONFINED_TEST(Growth, ManySmallTokensAreReadInOnePass) {
  DynamicMessage message(Sink3());
  ASSERT_OK(ParseText("f_string:" + Repeat("'\\n'", kMany), &message));
  EXPECT_EQ(ValueOf(message.Get<std::string_view>("f_string")).size(), kMany);
  const std::string keys =
      Series(kMany / 2, [](size_t i) { return Cat("\"k", i, "\":1,"); });
  EXPECT_OK(kJson.parse(Cat("{", keys, "\"fBool\":true}"), &message, {}));
  EXPECT_OK(kText.parse(Repeat("[a.b]:1 c{}", kMany / 2), &message, {}));

  FrameReader reader(Framing::kLines);
  Frame frame;
  for (size_t i = 0; i < kMany; ++i) {
    reader.Feed("x");
    ASSERT_FALSE(reader.Next(&frame));
  }
  reader.Close();
  ASSERT_TRUE(reader.Next(&frame));
  EXPECT_EQ(frame.payload.size(), kMany);
}

CONFINED_TEST(Reuse, AMillionRequestsLeaveMemoryFlat) {
  const DynamicMessage request = FromText(
      Sink3(), "f_string: 'abc' r_message { p_int32: 1 } m_bool { key: 'k' }");
  for (const Format& format : kFormats) {
    std::string encoded;
    ASSERT_OK(format.print(request, &encoded, {}));
    DynamicMessage message(Sink3());
    const auto serve = [&](size_t count) {
      for (size_t i = 0; i < count; ++i) {
        Must(format.parse(encoded, &message, {}));
      }
      return message.MemoryReserved();
    };
    const size_t warm = serve(100);
    EXPECT_EQ(serve(format.parse == kBinary.parse ? kMany : kMany / 10), warm);
  }
}

CONFINED_TEST(Reuse, OneHugeRequestDoesNotPinItsMemory) {
  DynamicMessage message(Sink3());
  ASSERT_OK(message.ParseFromString(Repeat(Wire("29: {\"abc\"}"), kMany)));
  EXPECT_GT(message.MemoryReserved(), kMany * 10);
  const std::string small = Wire("9: {\"abc\"}");
  for (int i = 0; i < 1000; ++i) Must(message.ParseFromString(small));
  EXPECT_LT(message.MemoryReserved(), kMiB / 4);
}

}  // namespace
}  // namespace dynpb::test
