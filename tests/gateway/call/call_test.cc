#include <cstddef>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

#include "absl/strings/escaping.h"
#include "dynpb/gateway.h"
#include "dynpb/http_status.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "tests/gateway/call/test_host.h"
#include "tests/support/heap.h"
#include "tests/support/literals.h"
#include "tests/support/stack.h"
#include "tests/support/status.h"

namespace dynpb::test {
namespace {

using internal::Cat;
using testing::ElementsAre;
using testing::HasSubstr;
using Code = absl::StatusCode;

constexpr char kGrpcType[] = "content-type: application/grpc";
constexpr char kWebType[] = "content-type: application/grpc-web";

TEST(Call, OnlyEndToEndHeadersReachTheBackEnd) {
  const Served served = Serve(
      {"GET /v1/a",
       "Authorization: Bearer x\nHost: h\nTE: gzip\nConnection: close, X-Hop\n"
       "x-hop: 1\nTransfer-Encoding: chunked\nContent-Length: 0\nUpgrade: h2c\n"
       "Proxy-Authorization: p\nGrpc-Status: 0\ngrpc-encoding: gzip\n"
       "connect-x: 1\n:path: /t.Hidden/Get\nbad name: 1\nsplit: a\rb: c\n"
       "latin: \xE9\nA-Bin: YQ==, -_8\ntwice: 1\ntwice: 2"});
  EXPECT_EQ(
      served.sent_headers,
      "content-type: application/grpc\nte: trailers\n"
      "authorization: Bearer x\na-bin: YQ\na-bin: +/8\ntwice: 1\ntwice: 2");
}

TEST(Call, ALongBinaryListDoesNotRepeatItsName) {
  const std::string line = Repeat("a", 1000) + "-bin: " + Repeat("YQ,", 1000);
  EXPECT_EQ(Serve({"GET /v1/a", line}).sent_headers,
            Cat(kGrpcType, "\nte: trailers\n", line));
}

TEST(Call, OnlyMetadataComesBack) {
  EXPECT_EQ(
      Serve({"GET /v1/a"},
            {Frames({""}), "grpc-status: 0\ncontent-length: 9",
             "content-type: application/grpc\ngrpc-accept-encoding: gzip\n"
             "connection: close\ndate: now\nsplit: a\rb: c\nset-cookie: a"})
          .headers,
      "set-cookie: a\ncontent-type: application/json");
}

TEST(Call, TheShortestTimeoutCounts) {
  GatewayOptions options;
  options.max_timeout = absl::Hours(1);
  const std::tuple<const char*, absl::Duration, const char*> cases[] = {
      {"", absl::Hours(1), "3600000m"},
      {"grpc-timeout: 2H", absl::Hours(1), "3600000m"},
      {"grpc-timeout: 7n", absl::Nanoseconds(7), "7n"},
      {"Connect-Timeout-Ms: 1500\ngrpc-timeout: 2S", absl::Milliseconds(1500),
       "1500000u"},
  };
  for (const auto& [headers, timeout, sent] : cases) {
    const Call call = Start(*NewGateway(options), {"GET /v1/a", headers});
    EXPECT_EQ(call.timeout(), timeout);
    EXPECT_THAT(Lines(call.request_headers()),
                HasSubstr(Cat("grpc-timeout: ", sent, "\n")));
  }
  EXPECT_THAT(
      Serve({"GET /v1/a", "connect-timeout-ms: 9999999999"}).sent_headers,
      HasSubstr("grpc-timeout: 10000000S"));
  for (const char* bad : {"grpc-timeout: 123456789n", "grpc-timeout: -1S",
                          "grpc-timeout: S", "connect-timeout-ms: 1.5"}) {
    EXPECT_TRUE(IsInvalid(Serve({"GET /v1/a", bad}).status, "malformed"));
  }
}

TEST(Call, ABrokenBackEndGetsTheSpecifiedStatus) {
  GatewayOptions options;
  options.max_response_bytes = 40;
  const std::string_view ok = "grpc-status: 0";
  const std::string_view html = "content-type: text/html";
  const std::string_view gzip =
      "content-type: application/grpc\ngrpc-encoding: gzip";
  const std::string one = Frames({""});
  const std::pair<Reply, Code> cases[] = {
      {{"<p>", "", html, 200}, Code::kUnknown},
      {{"<p>", "", html, 400}, Code::kInternal},
      {{"<p>", "", html, 401}, Code::kUnauthenticated},
      {{"<p>", "", html, 403}, Code::kPermissionDenied},
      {{"<p>", "", html, 404}, Code::kUnimplemented},
      {{"<p>", "", html, 429}, Code::kUnavailable},
      {{"<p>", "", html, 502}, Code::kUnavailable},
      {{one, ok, kGrpcType, 500}, Code::kUnknown},
      {{one, ok, "content-type: application/grpc+proto"}, Code::kOk},
      {{one, ok, "content-type: application/grpc+json"}, Code::kUnknown},
      {{one, ok, kWebType}, Code::kUnknown},
      {{"", "", "grpc-status: 7", 503}, Code::kPermissionDenied},
      {{one, ""}, Code::kUnknown},
      {{one, "grpc-status: 17"}, Code::kUnknown},
      {{one, "grpc-status: -0"}, Code::kUnknown},
      {{one, "grpc-status: 9", ok}, Code::kFailedPrecondition},
      {{""}, Code::kUnimplemented},
      {{one + one}, Code::kUnimplemented},
      {{one.substr(0, 3)}, Code::kInternal},
      {{one.substr(0, 3), "grpc-status: 4"}, Code::kDeadlineExceeded},
      {{Framed("\xFF")}, Code::kInternal},
      {{Frames({"time {nanos: -1}"})}, Code::kInternal},
      {{Framed(Gzip(""), 1)}, Code::kInternal},
      {{Framed(Gzip(""), 1), ok, gzip}, Code::kOk},
      {{Framed(Repeat("a", 41))}, Code::kResourceExhausted},
  };
  for (const auto& [reply, code] : cases) {
    const Served served = Serve({"GET /v1/a"}, reply, options);
    EXPECT_EQ(served.status.code(), code) << served.status;
    EXPECT_EQ(served.http_status, HttpStatusCode(code));
  }
  EXPECT_EQ(Serve({"GET /v1/a"}, {"", "grpc-status: 2\ngrpc-message: 5%"})
                .status.message(),
            "5%");
}

TEST(Call, AHostsFailureIsInTheClientsProtocol) {
  const auto fail = [](const Request& request, int http_status) {
    Call call = Start(*NewGateway(), request);
    call.FailWithHttpStatus(http_status);
    EXPECT_TRUE(call.finished() && !call.request_ready());
    return Cat(call.http_status(), " ", call.response_data());
  };
  EXPECT_THAT(fail({"POST /v1"}, 502), HasSubstr(R"(503 {"code":14,)"));
  EXPECT_THAT(fail({"POST /v1"}, 504), HasSubstr(R"(504 {"code":4,)"));
  EXPECT_THAT(fail({"POST /v1"}, 413), HasSubstr(R"(413 {"code":8,)"));
  EXPECT_THAT(fail({"POST /t.S/Get", "content-type: application/proto"}, 413),
              HasSubstr(R"(429 {"code":"resource_exhausted")"));
  EXPECT_THAT(fail({"POST /t.S/Get", kWebType}, 502),
              HasSubstr("grpc-status: 14\r\n"));

  EXPECT_THAT(fail({"PUT /v1"}, 401), HasSubstr(R"(401 {"code":16,)"));

  Call stream = Start(*NewGateway(), {"GET /list"});
  stream.OnRequestEnd();
  stream.OnResponseHeaders(200, Headers(kGrpcType));
  stream.OnResponseData(Frames({""}));
  stream.Fail(absl::DeadlineExceededError(""));
  EXPECT_EQ(stream.response_data(), "{}\n{\"error\":{\"code\":4}}\n");
}

TEST(Call, HooksSeeAndChangeEachMessage) {
  Call call = Start(*NewGateway(), {"POST /t.S/Chat", kWebType});
  call.SetRequestHook([](MessageRef m) { return m.Set("page_size", 1); });
  call.SetResponseHook([](MessageRef m) {
    return *m.Has("secret") ? absl::PermissionDeniedError("no")
                            : m.Set("s", "x");
  });
  const Served served =
      Finish(call, Frames({"s: 'a'", ""}), {Frames({"", "secret: 'b'", ""})});
  EXPECT_THAT(served.sent,
              ElementsAre(R"(s: "a" page_size: 1)", "page_size: 1"));
  EXPECT_EQ(served.body,
            Frames({"s: 'x'"}) +
                Framed("grpc-status: 7\r\ngrpc-message: no\r\n", 0x80));

  Call refused = Start(*NewGateway(), {"GET /v1/a"});
  refused.SetRequestHook(
      [](MessageRef) { return absl::UnauthenticatedError(""); });
  EXPECT_EQ(Finish(refused, "", {}).http_status, 401);
}

TEST(Call, ScrubbingReachesErrorDetails) {
  GatewayOptions options;
  options.scrub_option = "debug_redact";
  EXPECT_EQ(Serve({"GET /v1/a"}, {Frames({"m {secret: 'a'}"})}, options).body,
            R"({"m":{}})");
  const std::string trailers =
      "grpc-status: 3\ngrpc-status-details-bin: " +
      absl::Base64Escape(Wire(R"(3: {1: {"x/t.M"} 2: {2: 1 5: {"a"}}})"));
  EXPECT_EQ(Serve({"GET /v1/a"}, {"", trailers}, options).body,
            R"({"code":3,"details":[{"@type":"x/t.M","pageSize":1}]})");
}

TEST(Call, CorsIsGrantedToTheListedOrigins) {
  GatewayOptions options;
  options.cors_origins = {"https://a.example"};
  const auto preflight = [&](std::string_view origin) {
    return Serve(
        {"OPTIONS /t.S/Get", Cat("origin: ", origin,
                                 "\naccess-control-request-method: POST\n"
                                 "access-control-request-headers: a, b")},
        {}, options);
  };
  const std::string grant =
      "vary: origin\naccess-control-allow-origin: https://a.example\n"
      "access-control-allow-credentials: true";
  EXPECT_EQ(preflight("https://a.example").http_status, 204);
  EXPECT_EQ(preflight("https://a.example").headers,
            "access-control-allow-methods: POST\n"
            "access-control-allow-headers: a, b\n"
            "access-control-max-age: 7200\n" +
                grant);
  EXPECT_EQ(preflight("https://a.example.b").http_status, 403);

  const Reply reply = {Frames({""}),
                       "grpc-status: 0\nk: v\naccess-control-allow-origin: *"};
  const auto headers = [&](const char* origin) {
    return Serve({"GET /v1/a", origin}, reply, options).headers;
  };
  EXPECT_THAT(headers("origin: https://a.example"),
              HasSubstr("k: v\naccess-control-expose-headers: k\n" + grant));
  EXPECT_EQ(headers("origin: null"),
            "k: v\nvary: origin\ncontent-type: application/json");
  options.cors_origins = {"*"};
  EXPECT_THAT(headers("origin: null"), HasSubstr("origin: *\ncontent-type"));

  options.cors_origins = {"https://a.example/"};
  EXPECT_TRUE(IsInvalid(
      Gateway::Create(NewGateway()->routes().pool(), {"t.S"}, options)));
}

TEST(Call, ConvertsOnlyAsFastAsItsOutputIsTaken) {
  constexpr size_t kCount = 500;
  const std::string text = Repeat("a", 1000);
  const std::string frame = Frames({Cat("s: '", text, "'")});
  const std::string line = Cat(R"({"s":")", text, "\"}\n");
  const size_t most = (64 << 10) + line.size();
  Call call = Start(*NewGateway(), {"POST /t.S/Chat"});
  call.OnRequestData(Repeat(line, kCount));
  EXPECT_FALSE(call.wants_request_data());
  call.OnRequestEnd();
  call.OnResponseHeaders(200, Headers(kGrpcType));
  call.OnResponseData(Repeat(frame, kCount));
  EXPECT_FALSE(call.wants_response_data());
  call.OnResponseEnd(Headers("grpc-status: 0"));

  std::string sent;
  while (!call.request_data().empty()) {
    ASSERT_LE(call.request_data().size(), most);
    const std::string_view piece = call.request_data().substr(0, 5000);
    sent += piece;
    call.ConsumeRequestData(piece.size());
  }
  EXPECT_TRUE(call.request_ended() && sent == Repeat(frame, kCount));
  EXPECT_FALSE(call.finished());
  std::string body;
  while (!call.response_data().empty()) {
    ASSERT_LE(call.response_data().size(), most);
    body += call.response_data();
    call.ConsumeResponseData(call.response_data().size());
  }
  EXPECT_TRUE(call.finished() && body == Repeat(line, kCount));
}

TEST(Call, FitsTheStackAtTheDepthLimit) {
  GatewayOptions options;
  options.scrub_option = "debug_redact";
  const std::string json = Repeat(R"({"m":)", 99) + "{}" + Repeat("}", 99);
  const Reply reply = {Frames({Repeat("m {", 100) + Repeat("}", 100)})};
  const std::vector<Header> head = Headers(kGrpcType);
  Call call = Start(*NewGateway(options), {"PATCH /v1/a"});
  call.SetRequestHook([](MessageRef) { return absl::OkStatus(); });
  EXPECT_LT(MeasureStack([&] {
              call.OnRequestData(json);
              call.OnRequestEnd();
              call.OnResponseHeaders(200, head);
              call.OnResponseData(reply.body);
            }),
            kMostStack);
  call.OnResponseEnd(Headers(reply.trailers));
  EXPECT_EQ(call.http_status(), 200);
}

TEST(Call, AStreamReadsIdleParametersOnce) {
  const auto gateway = NewGateway();
  const std::string idle = "$a_name_that_is_too_long_to_be_inline&";
  const auto allocations = [&](size_t size) {
    const std::string line = "POST /collect?" + Repeat(idle, size);
    Call call = Start(*gateway, {line});
    const std::string body = Repeat("{}", size);
    return MeasureHeap([&] { call.OnRequestData(body); }).allocations;
  };
  EXPECT_LE(allocations(1000), 10 * allocations(100));
  EXPECT_THAT(Serve({"POST /upload/a?$b&s=c&color=BLUE"}).sent,
              ElementsAre(R"(s: "a" color: BLUE file { })"));
  EXPECT_TRUE(IsInvalid(Serve({"POST /collect?$b&c", "", "{}"}).status,
                        R"(query parameter "c")"));
}

TEST(Call, HoldsLittleOfAStreamThatInflatesGreatly) {
  // 10,000 spaces.
  const std::string spaces = Wire(
      "`789cedc1010d000000c2a02aef9fd21c6e400100"
      "00000000000000c0bf013f0ae23d`");
  const std::string body = Repeat(spaces + Gzip("{}"), 2000);
  Call call = Start(*NewGateway(), {"POST /collect", "content-encoding: gzip"});
  EXPECT_LT(MeasureHeap([&] { call.OnRequestData(body); }).peak_bytes,
            200'000U);
  EXPECT_EQ(call.request_data(), Repeat(Framed(""), 2000));
}

#if __cpp_exceptions
TEST(Call, AHookThatThrowsLeavesNoData) {
  Call call = Start(*NewGateway(), {"POST /collect"});
  call.SetRequestHook([](MessageRef m) {
    if (*m.Has("m")) throw std::runtime_error("hook");
    return absl::OkStatus();
  });
  EXPECT_THROW(call.OnRequestData(R"({"s":"token"} {"m":{}} {"s":)"),
               std::runtime_error);
  EXPECT_EQ(call.request_data(), "");
  EXPECT_FALSE(call.request_ready() || call.wants_request_data());
  call.OnRequestEnd();
  EXPECT_FALSE(call.request_ended());
  EXPECT_EQ(call.http_status(), 500);
}

TEST(Call, AResponseThatAnExceptionInterruptsIsNoSuccess) {
  for (const char* line : {"GET /v1/a", "GET /list"}) {
    Call call = Start(*NewGateway(), {line});
    const bool streams = call.method()->server_streaming();
    call.SetResponseHook([](MessageRef m) {
      if (*m.Has("m")) throw std::runtime_error("hook");
      return absl::OkStatus();
    });
    call.OnRequestEnd();
    call.OnResponseHeaders(200, Headers(Cat(kGrpcType, "\na: token")));
    if (streams) call.OnResponseData(Frames({"s: 'token'"}));
    EXPECT_THROW(call.OnResponseData(Frames({"s: 'token' m {}"})),
                 std::runtime_error);
    call.OnResponseEnd(Headers("grpc-status: 0"));
    EXPECT_EQ(call.status().code(), Code::kInternal);
    EXPECT_EQ(call.response_data().find("token"), std::string_view::npos);
    EXPECT_EQ(call.must_abort(), streams);
    if (streams) continue;
    EXPECT_EQ(call.http_status(), 500);
    EXPECT_EQ(Lines(call.response_headers()), "content-type: application/json");
  }
}

TEST(Call, AnyAllocationMayFail) {
  const auto gateway = NewGateway();
  const std::vector<Header> head = Headers(kGrpcType);
  const std::vector<Header> tail = Headers("grpc-status: 0\na: b");
  const std::string reply = Frames({"s: 'a token that is not short'"});
  for (const char* target : {"/v1", "/t.S/Chat"}) {
    std::optional<Call> call;
    const auto run = [&] {
      call = gateway->Start("POST", target, {});
      call->OnRequestData(R"({"s": "a token that is not short"})");
      call->OnRequestEnd();
      call->OnResponseHeaders(200, head);
      call->OnResponseData(reply);
      call->OnResponseEnd(tail);
    };
    size_t index = 0;
    for (; call.reset(), FailAllocation(index, run); ++index) {
      if (!call.has_value() || call->finished()) continue;
      call->Fail(absl::InternalError("no memory"));
      EXPECT_EQ(call->request_data(), "");
      EXPECT_EQ(call->response_data().find("token"), std::string_view::npos);
      EXPECT_TRUE(call->must_abort() || call->http_status() == 500);
    }
    EXPECT_GT(index, 3U);
    EXPECT_THAT(std::string(call->response_data()), HasSubstr("token"));
  }
}
#endif

}  // namespace
}  // namespace dynpb::test
