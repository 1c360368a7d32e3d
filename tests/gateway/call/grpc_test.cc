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

constexpr char kGrpc[] = "content-type: application/grpc";
constexpr char kWeb[] = "content-type: application/grpc-web";
constexpr char kText[] = "content-type: application/grpc-web-text";

TEST(GrpcWeb, TheTrailersAreTheLastFrame) {
  const Served served =
      Serve({"POST /t.S/List", Cat(kWeb, "\ngrpc-encoding: gzip"),
             Framed(Gzip(Binary("s: 'a'")), 1)},
            {Framed("\xFF"), "grpc-status: 0\nCost: 2"});
  EXPECT_THAT(served.sent, ElementsAre(R"(s: "a")"));
  EXPECT_EQ(served.headers, Cat(kWeb, "+proto"));
  EXPECT_EQ(served.body,
            Framed("\xFF") + Framed("grpc-status: 0\r\ncost: 2\r\n", 0x80));
  EXPECT_EQ(served.trailers, "");
}

TEST(GrpcWeb, NoTextBreaksOutOfTheTrailers) {
  const Served served = Serve(
      {"POST /t.S/Get", kWeb, Framed("")},
      {"",
       "grpc-status: 3\ngrpc-message: a%0D%0Agrpc-status: 0%25\nb: c\rd: e"});
  EXPECT_EQ(
      served.body,
      Framed("grpc-status: 3\r\ngrpc-message: a%0D%0Agrpc-status: 0%25\r\n",
             0x80));
}

TEST(GrpcWeb, TextIsBase64WithPaddingAnywhere) {
  const std::string frame = Frames({"s: 'abcdefghi'"});
  const std::string answer =
      absl::Base64Escape(Framed("")) +
      absl::Base64Escape(Framed("grpc-status: 0\r\n", 0x80));
  const Served served = Serve({"POST /t.S/Get", kText,
                               absl::Base64Escape(frame.substr(0, 4)) +
                                   absl::Base64Escape(frame.substr(4))},
                              {Framed("")});
  EXPECT_THAT(served.sent, ElementsAre(R"(s: "abcdefghi")"));
  EXPECT_EQ(served.headers, Cat(kText, "+proto"));
  EXPECT_EQ(served.body, answer);
  EXPECT_EQ(Serve({"POST /t.S/Get",
                   Cat(kWeb, "\naccept: application/grpc-web-text"), frame},
                  {Framed("")})
                .body,
            answer);
  for (const char* body : {"AAAAAAA", "AAAA AAA=", "AAAA!AAA", "AAAAA==="}) {
    EXPECT_TRUE(
        IsInvalid(Serve({"POST /t.S/Get", kText, body}).status, "base64"));
  }
}

TEST(GrpcWeb, JsonIsConverted) {
  const Served served =
      Serve({"POST /t.S/Get", Cat(kWeb, "+json"), Framed(R"({"s":"a"})")},
            {Framed("")});
  EXPECT_THAT(served.sent, ElementsAre(R"(s: "a")"));
  EXPECT_EQ(served.body.substr(0, 7), Framed("{}"));
  EXPECT_EQ(Serve({"POST /t.S/Get", Cat(kWeb, "+thrift")}).http_status, 415);
  EXPECT_EQ(Serve({"GET /t.S/Get", kWeb}).http_status, 405);
}

TEST(Grpc, PassesThroughUnlessSomethingMustSeeIt) {
  GatewayOptions scrubbing;
  scrubbing.scrub_option = "debug_redact";
  const Request request = {"POST /t.S/Get", kGrpc};
  Call call = Start(*NewGateway(), request);
  EXPECT_TRUE(call.passes_through());
  call.SetRequestHook([](MessageRef) { return absl::OkStatus(); });
  EXPECT_FALSE(call.passes_through());
  EXPECT_FALSE(Start(*NewGateway(scrubbing), request).passes_through());
  EXPECT_FALSE(Start(*NewGateway(), {"POST /t.S/Get", kWeb}).passes_through());

  const Served served = Serve({"POST /t.S/Get", kGrpc, Framed("")},
                              {Frames({"s: 'a' secret: 'b'"})}, scrubbing);
  EXPECT_EQ(served.body, Frames({"s: 'a'"}));
  EXPECT_EQ(served.trailers, "grpc-status: 0");
}

TEST(Grpc, ReachesOnlyWhatIsExposed) {
  GatewayOptions options;
  options.routes.expose_methods_without_rule = false;
  for (const char* line : {"POST /t.Hidden/Get", "POST /t.S/Plain"}) {
    const Call call = Start(*NewGateway(options), {line, kGrpc});
    EXPECT_FALSE(call.passes_through());
    EXPECT_EQ(call.http_status(), 200);
    EXPECT_TRUE(IsError(call.status(), Code::kUnimplemented));
  }
}

}  // namespace
}  // namespace dynpb::test
