#include <string>

#include "absl/base/config.h"
#include "tests/cli/shell.h"
#include "tests/support/literals.h"

namespace dynpb::test {
namespace {

using StreamTest = ShellTest;

TEST_F(StreamTest, TakesAnyFramingToAnyOther) {
  Write("grpc", Wire("`0000000002` 1: 7  `0000000000`  `0000000003` 1: 150"));
  Write("delimited", Wire("{1: 7} {} {1: 150}"));
  Write("lines", "{\"id\":\"7\"}\n{}\n{\"id\":\"150\"}\n");
  ExpectSuccesses({
      {R"(for from in grpc delimited lines; do
            for to in grpc delimited lines; do
              convert --from-stream $from --to-stream $to $from | cmp - $to
            done
          done)",
       ""},
      {"convert --from-stream grpc grpc -o a.jsonl && convert a.jsonl --to "
       "json | cmp - lines",
       ""},
      {"convert --from-stream grpc grpc grpc | wc -l", "6\n"},
      {"convert --from-stream grpc grpc --to txtpb",
       "# message 1\nid: 7\n# message 2\n# message 3\nid: 150\n"},
      {"convert --from-stream grpc grpc --to txtpb --to-stream lines",
       "id: 7\n# empty\nid: 150\n"},
      {"convert --from-stream grpc grpc --to base64 --to-stream delimited",
       "AggHAAMIlgE=\n"},
      {"base64 grpc | convert --from base64 --from-stream grpc | cmp - lines",
       ""},
      {"printf 'CAc=\\nCJYB' | convert --from base64 --from-stream lines --to "
       "hex --to-stream lines",
       "0807\n089601\n"},
      {"head -c 7 grpc | convert --from-stream grpc --to hex", "0807\n"},
      {"wire '1: 7' | convert --to-stream grpc --to hex", "00000000020807\n"},
      {"convert --from-stream grpc --to-stream lines", ""},
  });
}

TEST_F(StreamTest, AnErrorNamesTheMessageAfterTheGoodOnesAreWritten) {
  EXPECT_EQ(
      Run("wire '{1: 7} {1:VARINT}' | convert --from-stream delimited").out,
      "{\"id\":\"7\"}\n");
  ExpectFailures(
      1,
      {
          {"wire '{1: 7} {1:VARINT}' | convert --from-stream delimited",
           "<stdin>: message 2 (at byte 3): shop.Order.id: truncated"},
          {"wire '{} {} 5 1: 7' | convert --from-stream delimited",
           "message 3 (at byte 2): the stream ends after 2 of its 5 bytes"},
          {R"(printf '{}\n\n{"id": []}\n' | convert --from-stream lines --to json)",
           "message 2 (at byte 4)"},
          {"wire '`0100000001` 0' | convert --from-stream grpc",
           "message 1 (at byte 0): the frame is compressed"},
          {"wire '{} {}' | convert --from-stream delimited --to binpb",
           "add --to-stream"},
      });
}

TEST_F(StreamTest, EachMessageIsWrittenBeforeTheNextArrives) {
  // The writer waits for the first result, so holding it back would hang.
  ExpectSuccesses({{R"(
    mkfifo back; exec 3>&1
    (echo '{"id": 1}'; read -r first < back; echo "$first" >&3) |
      timeout 60 dynpb convert -s schemas/shop/order.proto -t Order \
        --from-stream lines --to txtpb --to-stream lines -o back)",
                    "id: 1\n"}});
}

TEST_F(StreamTest, AGigabyteConvertsInUnder64Megabytes) {
#if defined(ABSL_HAVE_ADDRESS_SANITIZER) || defined(ABSL_HAVE_THREAD_SANITIZER)
  GTEST_SKIP() << "a sanitizer takes memory of its own";
#endif
  // Each frame is over the library's default limit, which the command lifts.
  Write("frame", Wire("{2: {\"" + std::string(5'000'000, 'x') + "\"}}"));
  const Outcome outcome = Run(R"(
    cat $(yes frame | head -n 215) |
      convert --from-stream delimited --to-stream lines | wc -c)");
  EXPECT_EQ(outcome.out, std::to_string(215 * 5'000'012) + "\n");
  EXPECT_LT(outcome.peak_bytes, 64'000'000);
}

}  // namespace
}  // namespace dynpb::test
