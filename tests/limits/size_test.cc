#include <sys/mman.h>

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "dynpb/framing.h"
#include "dynpb/load_schema.h"
#include "dynpb/protoscope.h"
#include "tests/limits/confined.h"
#include "tests/limits/formats.h"
#include "tests/support/kitchen_sink.h"
#include "tests/support/literals.h"
#include "tests/support/status.h"

namespace dynpb::test {
namespace {

using internal::Cat;

Limits MessagesOf(size_t bytes) {
  Limits limits;
  limits.max_message_bytes = bytes;
  return limits;
}

CONFINED_TEST(Size, TheMessageLimitIsExactInEveryFormatInAndOut) {
  const DynamicMessage message =
      FromText(Sink3(), "f_string: 'abc' f_message { p_int32: [1, 2] }");
  for (const Format& format : kFormats) {
    SCOPED_TRACE(format.name);
    std::string encoded;
    ASSERT_OK(format.print(message, &encoded, {}));
    DynamicMessage parsed(Sink3());
    std::string out;
    EXPECT_OK(format.parse(encoded, &parsed, MessagesOf(encoded.size())));
    EXPECT_OK(format.print(message, &out, MessagesOf(encoded.size())));
    for (const Limits& less : {MessagesOf(encoded.size() - 1), MessagesOf(0)}) {
      EXPECT_TRUE(IsPastLimit(format.parse(encoded, &parsed, less),
                              "max_message_bytes"));
      EXPECT_TRUE(
          IsPastLimit(format.print(message, &out, less), "max_message_bytes"));
    }
  }
}

CONFINED_TEST(Size, ALengthThatPromisesGigabytesAllocatesNothing) {
  for (const char* field : {"9", "11", "41", "45", "91", "300"}) {
    for (const char* length : {"0x7fffffff", "0xffffffff", "-1"}) {
      const std::string bytes = Wire(Cat(field, ":LEN ", length, " 1 1 1"));
      DynamicMessage message(Sink3());
      EXPECT_TRUE(IsInvalid(message.ParseFromString(bytes))) << field;
      EXPECT_LT(message.MemoryReserved(), kMiB);
    }
  }
  EXPECT_TRUE(
      IsPastLimit(AssembleProtoscope("long-form:2000000000 1"), "max_"));
}

absl::Status ReadFrames(Framing framing, std::string_view stream) {
  FrameReader reader(framing);
  reader.Feed(stream);
  Frame frame;
  while (reader.Next(&frame)) continue;
  return reader.status();
}

CONFINED_TEST(Size, TheFrameLimitIsExactInEveryFraming) {
  const std::string largest(4 * kMiB, 'x');
  FrameOptions roomy;
  roomy.limits.max_frame_bytes = 5 * kMiB;
  for (const Framing framing :
       {Framing::kGrpc, Framing::kDelimited, Framing::kLines}) {
    std::string stream;
    EXPECT_OK(FrameWriter(framing).Write({largest}, &stream));
    EXPECT_OK(ReadFrames(framing, stream));
    EXPECT_TRUE(
        IsPastLimit(FrameWriter(framing).Write({largest + "x"}, &stream),
                    "max_frame_bytes"));
    EXPECT_OK(FrameWriter(framing, roomy).Write({largest + "x"}, &stream));
    EXPECT_TRUE(IsPastLimit(ReadFrames(framing, stream), "max_frame_bytes"));
  }
  EXPECT_TRUE(IsPastLimit(ReadFrames(Framing::kGrpc, Wire("`007fffffff`")),
                          "max_frame_bytes"));
  EXPECT_TRUE(IsPastLimit(ReadFrames(Framing::kDelimited, Wire("0x7fffffff")),
                          "max_frame_bytes"));
}

CONFINED_TEST(Size, TheSchemaFileLimitIsExact) {
  LoadOptions options;
  options.limits.max_schema_file_bytes = Scaled(Limits().max_schema_file_bytes);
  std::vector<SchemaFile> files = {{"f.proto", "//"}};
  files[0].contents.resize(options.limits.max_schema_file_bytes, 'x');
  EXPECT_OK(LoadSchemaFromMemory(files, options));
  files[0].contents += 'x';
  EXPECT_TRUE(IsPastLimit(LoadSchemaFromMemory(files, options),
                          "max_schema_file_bytes"));
}

CONFINED_TEST(Size, EmptySubmessagesOfAVeryWideTypeKeepToTheBudget) {
  const Schema schema(Cat(
      "syntax = 'proto3'; message W { repeated W w = 1;",
      Series(5000, [](size_t i) { return Cat("bytes f", i, "=", i + 1, ";"); }),
      "}"));
  const auto input = [](const Format& format, size_t count) {
    if (format.parse == kBinary.parse) return Repeat(Wire("1: {}"), count);
    if (format.parse == kText.parse) return Repeat("w{}", count);
    return Cat(R"({"w":[)", Repeat("{},", count - 1), "{}]}");
  };
  Limits limits;
  limits.max_memory_bytes = Scaled(limits.max_memory_bytes);
  for (const Format& format : kFormats) {
    SCOPED_TRACE(format.name);
    DynamicMessage message(schema["W"]);
    ASSERT_OK(format.parse(input(format, Scaled(100000)), &message, limits));
    EXPECT_LT(message.MemoryUsed(), Scaled(100000) * 600);
    const absl::Status status =
        format.parse(input(format, Scaled(2000000)), &message, limits);
    EXPECT_TRUE(IsPastLimit(status, "max_memory_bytes"));
  }
}

CONFINED_TEST(Size, TheMemoryLimitHoldsForEveryKindOfField) {
  Limits small;
  small.max_memory_bytes = 10000;
  small.max_memory_per_input_byte = 0;
  const std::string ones = Repeat("1 ", 20000);
  for (const std::string& wire : {
           Cat("43: {", ones, "}"),
           Cat("12: {", ones, "}"),
           Repeat("23: 1 ", 20000),
           Repeat("29: {} ", 20000),
           Repeat("31: {} ", 20000),
           Series(2000, [](size_t i) { return Cat("105: {1: ", i, "} "); }),
           Cat(R"(200: {1: {"a/sink3.Sink"} 2: {43: {)", ones, "}}}"),
       }) {
    const DynamicMessage message = FromWire(Sink3(), wire);
    for (const Format& format : kFormats) {
      std::string encoded;
      ASSERT_OK(format.print(message, &encoded, {}));
      DynamicMessage parsed(Sink3());
      EXPECT_OK(format.parse(encoded, &parsed, {}));
      EXPECT_TRUE(IsPastLimit(format.parse(encoded, &parsed, small),
                              "max_memory_bytes"))
          << format.name << " " << wire.substr(0, 10);
    }
  }
}

// Two gigabytes of zeros that take no memory, after `head`.
class HugeInput {
 public:
  explicit HugeInput(std::string_view head)
      : data_(static_cast<char*>(mmap(nullptr, kSize, PROT_READ,
                                      MAP_PRIVATE | MAP_ANONYMOUS, -1, 0))) {
    if (data_ == MAP_FAILED || mprotect(data_, kMiB, PROT_READ | PROT_WRITE)) {
      Die("cannot map two gigabytes");
    }
    head.copy(data_, head.size());
  }
  HugeInput(const HugeInput&) = delete;
  HugeInput& operator=(const HugeInput&) = delete;
  ~HugeInput() { munmap(data_, kSize); }

  std::string_view first(size_t size) const { return {data_, size}; }

 private:
  static constexpr size_t kSize = 2 * kGiB;
  char* data_;
};

// Makes `message` one `bytes` field, of the largest serialized size there is.
void ParseLargest(const HugeInput& input, DynamicMessage& message) {
  ParseOptions options;
  options.alias_input = true;
  Must(message.ParseFromString(input.first(2 * kGiB - 1), options));
}

std::string LargestHead() { return Wire(Cat("12:LEN ", 2 * kGiB - 7)); }

CONFINED_TEST(Size, TwoGigabytesAreRefusedWhateverTheLimitSays) {
  if (kSanitized) GTEST_SKIP() << "too slow under a sanitizer";
  const HugeInput input(LargestHead());
  DynamicMessage message(Sink3());
  for (const Format& format : kFormats) {
    EXPECT_TRUE(IsPastLimit(
        format.parse(input.first(2 * kGiB), &message, MessagesOf(8 * kGiB)),
        "max_message_bytes"));
  }
  EXPECT_FALSE(message.Set("f_bytes", input.first(2 * kGiB)).ok());

  ParseLargest(input, message);
  EXPECT_EQ(message.ByteSize(), 2 * kGiB - 1);
  for (const Format& format : kFormats) {
    std::string out;
    EXPECT_TRUE(IsPastLimit(format.print(message, &out, MessagesOf(kMiB)),
                            "max_message_bytes"));
  }
  ASSERT_OK(message.Set("f_sfixed64", 1));
  std::string out;
  EXPECT_TRUE(IsPastLimit(kBinary.print(message, &out, MessagesOf(8 * kGiB)),
                          "max_message_bytes"));
}

// This takes up to 6 GiB, so it runs with --gtest_also_run_disabled_tests only.
TEST(Size, DISABLED_TheLargestMessageIsWritten) {
  const HugeInput input(LargestHead());
  DynamicMessage message(Sink3());
  ParseLargest(input, message);
  std::string out;
  ASSERT_OK(message.SerializeToString(&out));
  EXPECT_TRUE(out == input.first(2 * kGiB - 1));
}

}  // namespace
}  // namespace dynpb::test
