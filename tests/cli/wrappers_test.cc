// What is put around a message: compression, frames and prefixes.

#include <cstdint>
#include <string>
#include <string_view>

#include "src/base/absl_view.h"
#include "src/gateway/framing/grpc_frame.h"
#include "tests/cli/shell.h"
#include "tests/support/literals.h"

namespace dynpb::test {
namespace {

using internal::Cat;

constexpr char kOrder[] = "{\"id\":\"150\"}\n";
constexpr char kTwoOrders[] = "{\"id\":\"150\"}\n{\"id\":\"150\"}\n";

std::string Framed(int flags, std::string_view payload) {
  std::string frame;
  internal::AppendFrame(static_cast<uint8_t>(flags), payload, frame);
  return frame;
}

class WrappersTest : public ShellTest {
 protected:
  WrappersTest() { Write("a", message_); }

  std::string Gzip(std::string_view bytes) const {
    Write("plain", bytes);
    return Run("gzip < plain").out;
  }

  const std::string message_ = Wire("1: 150");
  const std::string zlib_ = Wire("`789ce398c60800014800a0`");
};

TEST_F(WrappersTest, GzipAndZlibNeedNoFlag) {
  Write("z", zlib_);
  ExpectSuccesses({
      {"gzip < a | convert", kOrder},
      {"convert z", kOrder},
      {"gzip < a | base64 | convert --from base64", kOrder},
      {"base64 a | gzip > a.b64.gz; convert a.b64.gz", kOrder},
      {"convert a | gzip > a.json.gz; convert a.json.gz --to json", kOrder},
      {"wire '{1: 150}' | gzip > d; cat d d | convert --from-stream delimited",
       kTwoOrders},
      {"(gzip < a | base64; base64 z) | convert --from base64 --from-stream "
       "lines",
       kTwoOrders},
      // Field 15 starts as zlib does.
      {"wire '15: 1 1: 150' | convert --to hex", "0896017801\n"},
  });
  ExpectFailures(1, {{"gzip < a | head -c 14 | convert", "cut short"}});
}

TEST_F(WrappersTest, CompressedFramesAreInflated) {
  Write("two", Framed(1, Gzip(message_)) + Framed(1, zlib_));
  Write("zstd", Framed(1, "\x28\xb5\x2f\xfd...."));
  Write("other", Framed(1, "...."));
  ExpectSuccesses({
      {"convert --from-stream grpc two", kTwoOrders},
      {"dynpb inspect --from-stream grpc two | grep -c '^1: 150'", "2\n"},
  });
  ExpectFailures(1, {
                        {"convert --from-stream grpc zstd", "with zstd"},
                        {"tail -c 8 zstd | convert", "unzstd"},
                        {"convert --from-stream grpc other", "grpc-encoding"},
                    });
}

TEST_F(WrappersTest, InflatingStopsAtTheLimits) {
  const std::string bomb =
      Gzip(Wire("2: {\"" + std::string(4 << 20, 'x') + "\"}"));
  Write("bomb", bomb);
  Write("framed", Framed(1, bomb));
  ExpectFailures(
      1, {
             {"convert bomb --max-message-bytes 1MiB", "--max-message-bytes"},
             {"convert bomb --max-memory-bytes 1MiB", "--max-memory-bytes"},
             {"convert framed --max-frame-bytes 1MiB", "--max-frame-bytes"},
             {"convert framed --max-memory-bytes 1MiB", "--max-memory-bytes"},
         });
}

TEST_F(WrappersTest, TheClosingStatusIsShownAndSetsTheExitStatus) {
  const std::string data = Framed(0, message_);
  for (const std::string& end :
       {Framed(0x80, "grpc-status: 0\r\n"), Framed(0x80, "Grpc-Status:0"),
        Framed(0x81, Gzip("grpc-status: 0\r\n")), Framed(2, "{}"),
        Framed(3, Gzip(R"({"metadata": {"a": ["b"]}})"))}) {
    Write("body", data + end);
    ExpectSuccesses({
        {"convert --from-stream grpc body", kOrder, "ended with OK"},
        {"convert body", kOrder, "ended with OK"},
    });
  }
  const std::string details = Run(R"(
      wire '3: {1: {"x/google.rpc.ErrorInfo"} 2: {1: {"LOCKED"}}}' | base64 -w 0)")
                                  .out;
  const struct {
    std::string end;
    const char* shown;
  } failures[] = {
      {Framed(0x80, "grpc-status: 7\r\ngrpc-message: no%20way%0A%1B\r\n"),
       R"(PERMISSION_DENIED (grpc-status 7): "no way\n\x1b")"},
      {Framed(0x80, "grpc-status: 1\r\n"), "CANCELLED"},
      {Framed(0x80,
              Cat("grpc-status: 9\r\ngrpc-status-details-bin: ", details)),
       R"(detail: google.rpc.ErrorInfo { reason: "LOCKED" })"},
      {Framed(0x80, "other: 0\r\n"), "no grpc-status"},
      {Framed(2, R"({"error": {"code": "not_found", "message": "gone"}})"),
       R"("not_found": "gone")"},
      {Framed(2, "{"), "Connect's end of the stream"},
  };
  for (const auto& [end, shown] : failures) {
    Write("body", data + end);
    const Outcome outcome = Run("convert --from-stream grpc body");
    EXPECT_EQ(outcome.status, 1) << shown;
    EXPECT_EQ(outcome.out, kOrder);
    EXPECT_TRUE(Contains(outcome.err, shown));
  }
  Write("data", data);
  Write("end", Framed(0x80, "grpc-status: 0\r\n"));
  Write("json", Framed(0, R"({"id": 150})") + Framed(2, "{}"));
  ExpectSuccesses({
      {"(base64 data; base64 end) | convert --from base64", kOrder, "OK"},
      {"convert json --from json --from-stream grpc --to json", kOrder, "OK"},
  });
  ExpectFailures(
      1, {
             {"convert json", "--from json --from-stream grpc"},
             {R"(echo '{"code": "unavailable", "message": "later"}' | convert)",
              R"("unavailable": "later")"},
         });
}

TEST_F(WrappersTest, ConfluentsIndexPicksTheType) {
  Write("k.proto", R"(syntax = "proto3";
      message A { int32 a = 1; }
      message B { int32 b = 1; message C { int32 c = 1; } })");
  ExpectSuccesses({
      {"wire '`000000002a00` 1: 7' | dynpb convert -s k.proto", "{\"a\":7}\n"},
      {"wire '`000000002a0202` 1: 7' | dynpb convert -s k.proto",
       "{\"b\":7}\n"},
      {"printf '000000002a0402000807\\n000000002a000807' | "
       "dynpb convert -s k.proto --from hex --from-stream lines",
       "{\"c\":7}\n{\"a\":7}\n"},
      // The id is also the length of the rest, as in a gRPC frame.
      {"wire '`000000000300` 1: 7' | dynpb convert -s k.proto", "{\"a\":7}\n"},
      {"wire '`000000002a0202` 1: 7' | dynpb convert -s k.proto -t A",
       "{\"a\":7}\n", "message index 1) names B"},
      {"wire '`000000002a0202` 1: 7' | dynpb inspect -s k.proto",
       "`000000002a0202`  # Confluent's prefix (schema id 42, message index "
       "1)\n1: 7  # b\n"},
  });
  ExpectFailures(
      1, {
             {"wire '`000000002a0208` 1: 7' | dynpb convert -s k.proto",
              "names no message"},
             {"wire '`000000002a00` 1: 7' | convert --from-stream grpc",
              "Confluent's prefix (schema id 42, message index 0); read it "
              "with --from binpb, and leave out --from-stream"},
             {"wire '`000000002a00` 1: 7 `0a`' | convert", "final line feed"},
             {"wire '`000000002a` \"Avro\"' | convert", "such as Avro"},
         });
}

TEST_F(WrappersTest, JsonMayBeAnArrayOrObjectsInARow) {
  for (const char* json :
       {R"([{"id": 150}, {"id": 150}])", R"({"id": 150}{"id": 150})",
        "\xEF\xBB\xBF{\r\n  \"id\": 150\r\n}\r\n{\r\n  \"id\": 150\r\n}\r\n"}) {
    Write("in.json", json);
    ExpectSuccesses({
        {"convert in.json --to json", kTwoOrders},
        {"convert in.json --from-stream lines --to json", kTwoOrders},
    });
  }
  ExpectSuccesses({
      {R"(echo '{"note": "} {"}' | convert --from json --to txtpb)",
       "note: \"} {\"\n"},
      {"echo '[{}]' | dynpb convert -t ListValue --from json --to json",
       "[{}]\n"},
      {"printf '[1]\\n[2]' | dynpb convert -t Value --from-stream lines --to "
       "json",
       "[1]\n[2]\n"},
  });
  ExpectFailures(
      1, {
             {"echo '[{}, {}]' | convert --from json", "--to-stream"},
             {"echo '[]' | convert --from json", "holds no message"},
             {"echo '[{}' | convert --from json --to json", "not closed"},
             {R"(echo '[{}, {"x": 1}]' | convert --from json --to json)",
              "message 2 (at byte 5)"},
             {"echo '{} x' | convert --from json", "1:4"},
         });
}

TEST_F(WrappersTest, TheCauseOfOtherDamageIsNamed) {
  ExpectFailures(
      1,
      {
          {"wire '`0300` \"0123456789abcdef\" 0 1: 150' | convert",
           "AWS Glue's schema registry; the message is the 3 bytes after the "
           "first 19"},
          {R"(wire '"k8s" 0 1: {2: {"Pod"}} 2: {1: 150} 3: {}' | convert)",
           "of kind \"Pod\"; the message is the 3 bytes after the first 13"},
          {"(cat a; echo) | convert", "leave off the last byte"},
          {"(cat a; printf '\\r\\n') | convert", "the last 2 bytes"},
          {"(wire '`0000000003` 1: 150'; echo) | convert --from-stream grpc",
           "final line feed"},
          {"wire '`fffe0800fb000100`' | convert", "PowerShell"},
          {"wire '`efbbbf` 1: 1' | convert", "byte order mark"},
          {"wire '`1202efbfbdefbfbd`' | convert", "UTF-8 decoder"},
          {"wire '`1a0308c29601`' | convert", "Latin-1"},
          {"wire '`22040d0a026162`' | convert", "text mode"},
      });
  ExpectSuccesses(
      {{"wire '`08efbfbd01`' | convert > /dev/null", "", "UTF-8 decoder"}});
}

TEST_F(WrappersTest, NoHintNamesFlagsThatFail) {
  for (const char* script :
       {"wire '`0000000009` 1: 150' | convert", "wire '{2: 1}' | convert",
        R"(echo '{"other": 1}' | convert)", "echo 'other: 1' | convert",
        "echo 1205 | convert --from json", "(cat a; echo y) | convert"}) {
    const Outcome outcome = Run(script);
    EXPECT_EQ(outcome.status, 1) << script;
    EXPECT_FALSE(Contains(outcome.err, "--from")) << script;
    EXPECT_FALSE(Contains(outcome.err, "line feed")) << script;
  }
}

}  // namespace
}  // namespace dynpb::test
