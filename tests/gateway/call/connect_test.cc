#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/strings/escaping.h"
#include "dynpb/gateway.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "tests/gateway/call/test_host.h"
#include "tests/support/literals.h"
#include "tests/support/status.h"

namespace dynpb::test {
namespace {

using internal::Cat;
using testing::ElementsAre;
using testing::HasSubstr;
using Code = absl::StatusCode;

constexpr char kJson[] = "content-type: application/json";
constexpr char kProto[] = "content-type: application/proto";
constexpr char kJsonStream[] = "content-type: application/connect+json";

TEST(Connect, AUnaryPostIsJsonOrBinary) {
  const Reply reply = {Frames({"s: 'b'"}), "grpc-status: 0\ncost: 2",
                       "content-type: application/grpc\nfirst: 1"};
  const Served json = Serve({"POST /t.S/Get", kJson, R"({"s":"a"})"}, reply);
  EXPECT_THAT(json.sent, ElementsAre(R"(s: "a")"));
  EXPECT_EQ(json.headers,
            "first: 1\ntrailer-cost: 2\ncontent-type: application/json");
  EXPECT_EQ(json.body, R"({"s":"b"})");

  const Served binary =
      Serve({"POST /t.S/Plain", Cat(kProto, "\ncontent-encoding: gzip"),
             Gzip(Binary("s: 'a'"))},
            reply);
  EXPECT_THAT(binary.sent, ElementsAre(R"(s: "a")"));
  EXPECT_THAT(binary.headers, HasSubstr(kProto));
  EXPECT_EQ(binary.body, Binary("s: 'b'"));
}

TEST(Connect, BinaryIsNotParsed) {
  const Served served =
      Serve({"POST /t.S/Get", kProto, "\xFF"}, {Framed("\xFE")});
  EXPECT_THAT(served.sent, ElementsAre("\xFF"));
  EXPECT_EQ(served.body, "\xFE");
}

TEST(Connect, ItsHeaderTellsItFromTheDefaultRoute) {
  const auto gateway = NewGateway();
  EXPECT_EQ(Start(*gateway, {"POST /t.S/Plain", kJson}).protocol(),
            Protocol::kRest);
  EXPECT_EQ(Start(*gateway, {"POST /t.S/Plain",
                             Cat(kJson, "\nConnect-Protocol-Version: 1")})
                .protocol(),
            Protocol::kConnect);
}

TEST(Connect, AGetHasItsMessageInTheQuery) {
  const std::string binary = Binary("s: '~~~'");
  for (const std::string& query : std::vector<std::string>{
           "encoding=json&message=%7B%22s%22:%22~~~%22%7D&other=1&base64=0",
           "connect=v1&base64=1&encoding=proto&message=" +
               absl::WebSafeBase64Escape(binary),
           "base64=1&compression=gzip&encoding=proto&message=" +
               absl::WebSafeBase64Escape(Gzip(binary))}) {
    EXPECT_THAT(Serve({"GET /t.S/Get?" + query}).sent,
                ElementsAre(R"(s: "~~~")"))
        << query;
  }
  EXPECT_THAT(
      Serve({"GET /t.S/Get?encoding=proto&compression=gzip&message="}).sent,
      ElementsAre(""));
}

TEST(Connect, ABadRequestHasTheSpecifiedStatus) {
  const struct {
    Request request;
    int http_status;
    std::string_view code;
  } cases[] = {
      {{"POST /t.Hidden/Get", kProto}, 404, "unimplemented"},
      {{"GET /t.S/Plain?encoding=json&message={}"}, 405, "unimplemented"},
      {{"POST /t.S/Get", "content-type: text/xml"}, 415, "unimplemented"},
      {{"POST /t.S/Get", kJsonStream}, 415, "unimplemented"},
      {{"POST /t.S/List", kJson}, 415, "unimplemented"},
      {{"GET /t.S/Get?encoding=xml&message="}, 415, "invalid_argument"},
      {{"GET /t.S/Get?encoding=json"}, 400, "invalid_argument"},
      {{"GET /t.S/Get?encoding=json&message={}&m%65ssage={}"}, 400, "invalid"},
      {{"POST /t.S/Get", kJson, "{"}, 400, "invalid_argument"},
      {{"POST /t.S/Get", Cat(kProto, "\nconnect-protocol-version: 2")},
       400,
       "invalid_argument"},
      {{"POST /t.S/Get", Cat(kProto, "\ncontent-encoding: br")},
       501,
       "unimplemented"},
  };
  for (const auto& c : cases) {
    SCOPED_TRACE(Cat(c.request.line, " ", c.request.headers));
    const Served served = Serve(c.request);
    EXPECT_EQ(served.http_status, c.http_status);
    EXPECT_THAT(served.headers, HasSubstr(kJson));
    EXPECT_THAT(served.body, HasSubstr(Cat(R"({"code":")", c.code)));
  }
}

TEST(Connect, AnErrorHasItsDetails) {
  const std::string trailers =
      "grpc-status: 1\ngrpc-message: %FF\ngrpc-status-details-bin: " +
      absl::Base64Escape(Wire(R"(3: {1: {"x/a.B"} 2: {"d"}})"));
  const Served served =
      Serve({"POST /t.S/Get", kProto}, {Frames({""}), trailers});
  EXPECT_EQ(served.http_status, 499);
  EXPECT_EQ(served.body,
            "{\"code\":\"canceled\",\"message\":\"\uFFFD\","
            R"("details":[{"type":"a.B","value":"ZA"}]})");
}

TEST(Connect, AStreamEndsInAMessageOfItsOwn) {
  const Request request = {"POST /t.S/Chat",
                           Cat(kJsonStream, "\nconnect-content-encoding: gzip"),
                           Framed("{}") + Framed(Gzip(R"({"s":"a"})"), 1)};
  const Served good = Serve(request, {Frames({"s: 'b'"})});
  EXPECT_THAT(good.sent, ElementsAre("", R"(s: "a")"));
  EXPECT_EQ(good.headers, kJsonStream);
  EXPECT_EQ(good.body, Framed(R"({"s":"b"})") + Framed("{}", 2));

  const Served bad =
      Serve(request, {"", "grpc-status: 14\na: 1\nb-bin: YQ\nA: \"2"});
  EXPECT_EQ(bad.http_status, 200);
  EXPECT_EQ(bad.body, Framed(R"({"error":{"code":"unavailable"},)"
                             R"("metadata":{"a":["1","\"2"],"b-bin":["YQ"]}})",
                             2));
}

TEST(Connect, AStreamsFramesAreChecked) {
  const std::pair<std::string, Code> cases[] = {
      {"", Code::kUnimplemented},
      {Framed("{}") + Framed("{}"), Code::kUnimplemented},
      {Framed("{}", 2), Code::kInvalidArgument},
      {Framed("{}").substr(0, 6), Code::kInvalidArgument},
      {Framed(Gzip("{}"), 1), Code::kInternal},
      {std::string("\0\x7F\0\0\0", 5), Code::kResourceExhausted},
  };
  for (const auto& [body, code] : cases) {
    const Served served = Serve({"POST /t.S/List", kJsonStream, body});
    EXPECT_TRUE(IsError(served.status, code));
    EXPECT_TRUE(served.sent.empty());
    EXPECT_EQ(served.http_status, 200);
    EXPECT_EQ(served.body[0], 2);
  }
}

}  // namespace
}  // namespace dynpb::test
