#include <string>
#include <string_view>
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

TEST(Rest, AUnaryCallGoesBothWays) {
  const Served served =
      Serve({"GET /v1/a?pageSize=2"},
            {Frames({"s: 'b' color: BLUE"}), "grpc-status: 0\nlast: 2",
             "content-type: application/grpc+proto\nFirst: 1"});
  EXPECT_THAT(served.sent, ElementsAre(R"(s: "a" page_size: 2)"));
  EXPECT_EQ(served.http_status, 200);
  EXPECT_EQ(served.headers,
            "first: 1\nlast: 2\ncontent-type: application/json");
  EXPECT_EQ(served.body, R"({"s":"b","color":"BLUE"})");
}

TEST(Rest, ABodyIsJsonOrAForm) {
  const std::string form = "content-type: application/x-www-form-urlencoded";
  for (const Request& request : std::vector<Request>{
           {"POST /v1", "", R"({"s": "a b"})"},
           {"POST /v1?%24alt=json", "", "\xEF\xBB\xBF{\"s\": \"a b\"}"},
           {"POST /v1", form, R"( {"s": "a b"})"},
           {"POST /v1", form + "; charset=utf-8", "s=a+b"},
           {"POST /v1", "Content-Encoding: gzip", Gzip(R"({"s": "a b"})")},
           {"POST /v1", "content-encoding: gzip",
            Gzip(R"({"s": )") + Gzip(R"("a b"})")},
           {"GET /v1/a%20b", "content-encoding: gzip"},
           {"POST /t.S/Plain", "content-type: application/json",
            R"({"s": "a b"})"}}) {
    EXPECT_THAT(Serve(request).sent, ElementsAre(R"(s: "a b")"))
        << request.body;
  }
}

TEST(Rest, APatchGetsItsMask) {
  EXPECT_THAT(Serve({"PATCH /v1/a", "", R"({"pageSize": 0})"}).sent,
              ElementsAre(R"(s: "a" m { } mask { paths: "page_size" })"));
}

TEST(Rest, AltAsksForEnumNumbers) {
  const Reply reply = {Frames({"color: BLUE"})};
  for (const char* line : {"GET /v1/a?$alt=json;enum-encoding=int",
                           "GET /v1/a?%24alt=json%3Benum-encoding%3Dint"}) {
    EXPECT_EQ(Serve({line}, reply).body, R"({"color":1})");
  }
  EXPECT_EQ(Serve({"GET /v1/a?$alt=json"}, reply).body, R"({"color":"BLUE"})");
}

TEST(Rest, ABadRequestNeverReachesTheBackEnd) {
  GatewayOptions options;
  options.max_body_bytes = 50;
  const std::string large = "{}" + Repeat(" ", 49);
  const struct {
    Request request;
    int http_status;
    std::string_view why;
  } cases[] = {
      {{"GET /nope"}, 404, "no route"},
      {{"POST /t.Hidden/Get"}, 404, "no route"},
      {{"PUT /v1/a"}, 405, "takes GET, PATCH"},
      {{"GET /v1/%zz"}, 400, "percent-escape"},
      {{"GET /v1/a?nope=1"}, 400, "no field"},
      {{"POST /v1", "", R"({"nope": 1})"}, 400, "request body"},
      {{"POST /v1?s=a", "", "{}"}, 400, "belongs in the body"},
      {{"POST /v1", "", large}, 413, "max_body_bytes (50)"},
      {{"POST /v1", "content-encoding: gzip", Gzip(large)}, 413, "max_body"},
      {{"POST /v1", "content-encoding: gzip", "{}"}, 400, "corrupt"},
      {{"POST /v1", "content-encoding: gzip", Gzip("{}").substr(0, 20)},
       400,
       "cut short"},
      {{"POST /v1", "content-encoding: br", "{}"}, 415, "gzip"},
      {{"POST /v1", "content-type: a/b\ncontent-type: c/d"}, 400, "once"},
      {{"GET /v1/a", "grpc-timeout: 1"}, 400, "malformed grpc-timeout"},
      {{"GET /v1/a", "grpc-timeout: 0S"}, 504, "zero"},
      {{"GET /v1/a", "a-bin: !"}, 400, "base64"},
      {{"GET /v1/a", "authorization: \xE9"}, 400, "ASCII"},
  };
  for (const auto& c : cases) {
    SCOPED_TRACE(c.why);
    const Served served = Serve(c.request, {}, options);
    EXPECT_FALSE(served.reached_backend);
    EXPECT_TRUE(served.sent.empty());
    EXPECT_EQ(served.http_status, c.http_status);
    EXPECT_THAT(served.body, HasSubstr(std::string(c.why)));
  }
  EXPECT_THAT(Serve({"PUT /v1/a"}).headers, HasSubstr("allow: GET, PATCH"));
}

TEST(Rest, AnErrorAfterTheMessageIsNoSuccess) {
  const std::string trailers =
      "grpc-status: 5\ngrpc-message: no%20%22%C3%A9%22\n"
      "grpc-status-details-bin: " +
      absl::Base64Escape(Wire(R"(3: {1: {"x/t.M"} 2: {1: {"d"}}})"));
  const Served served = Serve({"GET /v1/a"}, {Frames({"s: 'b'"}), trailers});
  EXPECT_EQ(served.http_status, 404);
  EXPECT_EQ(served.body, R"({"code":5,"message":"no \"é\"",)"
                         R"("details":[{"@type":"x/t.M","s":"d"}]})");
}

TEST(Rest, AServerStreamHasThreeFormats) {
  GatewayOptions indented;
  indented.print.indent = 2;
  GatewayOptions array;
  array.stream_as_array = true;
  const Request plain = {"GET /list"};
  const Request events = {"GET /list", "accept: a/b, Text/Event-Stream;q=1"};
  const Reply good = {Frames({"s: 'a\\n'", ""})};
  const Reply bad = {Frames({""}), "grpc-status: 10\ngrpc-message: %0A"};
  const std::string error = R"({"error":{"code":10,"message":"\n"}})";

  EXPECT_EQ(Serve(plain, good, indented).body, "{\"s\":\"a\\n\"}\n{}\n");
  EXPECT_EQ(Serve(plain, bad).body, "{}\n" + error + "\n");
  EXPECT_EQ(Serve(plain).headers, "content-type: application/x-ndjson");
  EXPECT_EQ(Serve(events, good, indented).body,
            "data: {\"s\":\"a\\n\"}\n\ndata: {}\n\n");
  EXPECT_EQ(Serve(events, bad, array).body,
            "data: {}\n\nevent: error\ndata: " + error + "\n\n");
  EXPECT_EQ(Serve(plain, good, array).body, R"([{"s":"a\n"},{}])");
  EXPECT_EQ(Serve(plain, bad, array).body, "[{}," + error + "]");
  EXPECT_EQ(Serve(plain, {}, array).body, "[]");
  EXPECT_EQ(Serve(events, {"", "grpc-status: 10"}).http_status, 409);
  EXPECT_EQ(Serve(plain, {good.body, "grpc-status: 0\na: b"}).trailers, "a: b");
}

TEST(Rest, AClientStreamIsAnArrayOrARow) {
  for (const char* body :
       {R"([{"s":"]}\"\\"},{}])",
        "\xEF\xBB\xBF [ {\"s\":\"]}\\\"\\\\\"} , {} ]\n", R"({"s":"]}\"\\"}{})",
        "{\"s\":\"]}\\\"\\\\\"}\r\n\n{}\n"}) {
    const Served served = Serve({"POST /collect", "", body}, {Frames({""})});
    EXPECT_THAT(served.sent, ElementsAre(R"(s: "]}\"\\")", "")) << body;
    EXPECT_EQ(served.body, "{}");
  }
  for (const char* body : {"", " [ ] "}) {
    const Served served = Serve({"POST /collect", "", body});
    EXPECT_TRUE(served.reached_backend && served.sent.empty());
  }
}

TEST(Rest, AClientStreamThatFailsNeverEnds) {
  for (const char* body :
       {"[{}", "[{},]", "[{} {}]", "[{}] {}", "{},{}", "{} {",
        R"({} {"nope":1})", "{} 1", "[,{}]", "\xEF{}"}) {
    const Served served = Serve({"POST /collect", "", body});
    EXPECT_FALSE(served.reached_backend) << body;
    EXPECT_EQ(served.http_status, 400) << body;
  }
}

TEST(Rest, TheCapIsOnEachMessageOfAStream) {
  GatewayOptions options;
  options.max_body_bytes = 9;
  EXPECT_EQ(Serve({"POST /collect", "", Repeat(R"({"s":"a"})", 9)}, {}, options)
                .sent.size(),
            9U);
  EXPECT_EQ(
      Serve({"POST /collect", "", R"({"s":"ab"})"}, {}, options).http_status,
      413);
  EXPECT_EQ(
      Serve({"POST /collect", "", Repeat(" ", 10)}, {}, options).http_status,
      413);
}

TEST(Rest, AnUploadGoesInPieces) {
  GatewayOptions options;
  options.max_body_bytes = 3;
  const auto sent = [&](const char* body) {
    return Serve({"POST /upload/n", "content-type: a/b", body}, {}, options)
        .sent;
  };
  EXPECT_THAT(sent("abcd"),
              ElementsAre(R"(s: "n" file { content_type: "a/b" data: "abc" })",
                          R"(file { data: "d" })"));
  EXPECT_EQ(sent("abc").size(), 1U);
  EXPECT_THAT(sent(""), ElementsAre(R"(s: "n" file { content_type: "a/b" })"));
}

TEST(Rest, ADownloadIsJoinedAndAbortedIfItFails) {
  const std::string pieces =
      Frames({"file {content_type: 'a/b' data: 'x'}", "file {data: 'y'}"});
  const Served good = Serve({"GET /download"}, {pieces});
  EXPECT_EQ(good.headers, "content-type: a/b");
  EXPECT_EQ(good.body, "xy");
  EXPECT_FALSE(good.is_aborted);
  const Served bad = Serve({"GET /download"}, {pieces, "grpc-status: 13"});
  EXPECT_EQ(bad.body, "xy");
  EXPECT_TRUE(bad.is_aborted);
  EXPECT_TRUE(IsError(
      Serve({"GET /download"}, {Frames({"file {content_type: 'a\\r\\nb: c'}"})})
          .status,
      Code::kInternal, "cannot be a header"));
}

}  // namespace
}  // namespace dynpb::test
