// How a call's input is cut, and when its output is taken, changes nothing.
//
// The input is a byte that chooses options, a byte that seeds the cuts, and
// then parts that end in "\n\n" or, for the two bodies, in "\n\xFF\n":
//
//   the request's method, its target and its headers, one to a line
//   the request's body
//   the back end's headers
//   the back end's body
//   the back end's trailers

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <random>
#include <string>
#include <string_view>
#include <vector>

#include "absl/strings/escaping.h"
#include "dynpb/framing.h"
#include "dynpb/gateway.h"
#include "dynpb/load_schema.h"
#include "src/base/absl_view.h"
#include "src/gateway/framing/grpc_frame.h"
#include "src/gateway/routes/http_syntax.h"
#include "tests/fuzz/oracles.h"
#include "tests/fuzz/target.h"
#include "tests/support/literals.h"

namespace dynpb::fuzz {
namespace {

using internal::Cat;

constexpr std::string_view kHeadEnd = "\n\n";
constexpr std::string_view kBodyEnd = "\n\xFF\n";

constexpr char kSchema[] = R"(
  syntax = "proto3";
  import "google/api/annotations.proto";
  import "google/api/httpbody.proto";
  import "google/protobuf/field_mask.proto";
  import "google/protobuf/struct.proto";
  message M {
    string s = 1; M m = 2; repeated int32 list = 3;
    string secret = 4 [debug_redact = true]; google.api.HttpBody raw = 5;
    google.protobuf.FieldMask mask = 6; google.protobuf.Struct extra = 7;
  }
  service S {
    rpc U(M) returns (M) {
      option idempotency_level = NO_SIDE_EFFECTS;
      option (google.api.http) = {
        post: "/u" body: "*"
        additional_bindings { patch: "/u/{s=**}" body: "m" response_body: "m" }
      };
    }
    rpc D(M) returns (stream M) {
      option (google.api.http) = {
        get: "/d" additional_bindings { get: "/raw" response_body: "raw" }
      };
    }
    rpc C(stream M) returns (M) {
      option (google.api.http) = {
        post: "/c" body: "*"
        additional_bindings { put: "/raw" body: "raw" }
        additional_bindings { put: "/c" body: "list" }
      };
    }
    rpc B(stream M) returns (stream M);
  })";

using Gateways = std::array<std::shared_ptr<const Gateway>, 4>;

Gateways NewGateways() {
  const auto pool = ValueOf(LoadSchemaFromMemory({{"call.proto", kSchema}}));
  std::array<GatewayOptions, 4> options;
  options[1].max_body_bytes = options[1].max_response_bytes = 24;
  options[1].parse.limits = options[1].print.limits = TightLimits();
  options[2].scrub_option = "debug_redact";
  options[2].cors_origins = {"*"};
  options[2].stream_as_array = true;
  // With so much output for each message, small inputs meet back pressure.
  options[3].print.print_defaults = options[3].stream_as_array = true;
  options[3].print.indent = 16;
  options[3].parse.ignore_unknown_fields = true;
  Gateways gateways;
  for (size_t i = 0; i < gateways.size(); ++i) {
    gateways[i] = ValueOf(Gateway::Create(*pool, {"S"}, options[i]));
  }
  return gateways;
}

std::string_view TakePart(std::string_view end, std::string_view* input) {
  const std::string_view part = input->substr(0, input->find(end));
  input->remove_prefix(std::min(part.size() + end.size(), input->size()));
  return part;
}

std::vector<Header> ParseHeaders(std::string_view lines) {
  std::vector<Header> headers;
  while (!lines.empty()) {
    std::string_view line = TakeUntil('\n', &lines);
    const std::string_view name = TakeUntil(':', &line);
    headers.push_back({name, line});
  }
  return headers;
}

// No text from either side may break out of its header.
std::string CheckedLines(absl::Span<const Header> headers) {
  std::string lines;
  for (const auto& [name, value] : headers) {
    Check(!name.empty() && internal::IsPrintable(value) &&
          name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-_.") ==
              std::string_view::npos);
    internal::Append(&lines, name, ":", value, "\n");
  }
  return lines;
}

// Feeds a call and takes its output: all at once, or by chance.
class Host {
 public:
  Host(Call& call, bool cuts, uint8_t seed)
      : call_(call), cuts_(cuts), random_(seed + 1U) {}

  void Feed(std::string_view bytes, void (Call::*on_data)(std::string_view)) {
    while (!bytes.empty()) {
      // A copy, so that a sanitizer finds a pointer that is kept.
      const std::string_view part = bytes.substr(0, Size(bytes.size()));
      const std::vector<char> piece(part.begin(), part.end());
      bytes.remove_prefix(piece.size());
      (call_.*on_data)({piece.data(), piece.size()});
      if (cuts_ && random_() % 4 == 0) TakeSome();
    }
  }

  void TakeAll() {
    while (!call_.request_data().empty() || !call_.response_data().empty()) {
      TakeSome();
    }
  }

  const std::string& sent() const { return sent_; }
  const std::string& body() const { return body_; }

 private:
  size_t Size(size_t most) {
    return cuts_ ? random_() % (random_() % 8 == 0 ? most + 1 : 4) : most;
  }

  void TakeSome() {
    std::string_view data = call_.request_data();
    data = data.substr(0, Size(data.size()));
    sent_ += data;
    call_.ConsumeRequestData(data.size());
    data = call_.response_data();
    data = data.substr(0, Size(data.size()));
    body_ += data;
    call_.ConsumeResponseData(data.size());
  }

  Call& call_;
  bool cuts_;
  std::minstd_rand random_;
  std::string sent_;
  std::string body_;
};

void CheckWholeFrames(std::string_view bytes) {
  FrameReader reader(Framing::kGrpc);
  reader.Feed(bytes);
  reader.Close();
  for (Frame frame; reader.Next(&frame);) Check(!frame.compressed);
  Check(!absl::IsInvalidArgument(reader.status()));
}

// All that comes out of the call.
std::string Serve(std::string_view input, bool cuts) {
  static const Gateways& gateways = *new Gateways(NewGateways());
  const uint8_t choice = TakeByte(&input);
  const uint8_t seed = TakeByte(&input);
  std::string_view head = TakePart(kHeadEnd, &input);
  const std::string_view method = TakeUntil('\n', &head);
  const std::string_view target = TakeUntil('\n', &head);
  Call call = gateways[choice % 4]->Start(method, target, ParseHeaders(head));
  if ((choice & 4) != 0) {
    const auto hook = [](MessageRef message) { return message.Set("s", "h"); };
    call.SetRequestHook(hook);
    call.SetResponseHook(hook);
  }
  Host host(call, cuts, seed);
  host.Feed(TakePart(kBodyEnd, &input), &Call::OnRequestData);
  call.OnRequestEnd();
  host.TakeAll();
  Check(call.finished() != call.request_ended());
  CheckWholeFrames(host.sent());

  call.OnResponseHeaders(choice < 0xF0 ? 200 : 503,
                         ParseHeaders(TakePart(kHeadEnd, &input)));
  host.Feed(TakePart(kBodyEnd, &input), &Call::OnResponseData);
  call.OnResponseEnd(ParseHeaders(input));
  host.TakeAll();
  Check(call.finished() && call.response_ready());
  Check(call.content_length().value_or(host.body().size()) ==
        host.body().size());
  if (call.protocol() == Protocol::kRest && !call.status().ok() &&
      (call.method() == nullptr || !call.method()->server_streaming())) {
    Check(call.http_status() >= 400);
  }
  return Cat(CheckedLines(call.request_headers()), host.sent(), "|",
             call.http_status(), CheckedLines(call.response_headers()),
             host.body(), "|", CheckedLines(call.response_trailers()),
             call.must_abort() ? "aborted" : "", call.status().ToString());
}

void Run(std::string_view input) {
  CheckEqual(Serve(input, false), Serve(input, true));
}

std::string Framed(std::string_view payload, uint8_t flags = 0) {
  std::string frame;
  internal::AppendFrame(flags, payload, frame);
  return frame;
}

std::vector<std::string> Seeds() {
  const std::string binary = "\x0A\x01x\x12\x03\x22\x01y\x2A\x03\x12\x01z";
  const std::string json = R"({"s":"\"}","m":{"list":[1]}})";
  // zlib's form of "{}", and of the message `s: "x"`.
  const std::string deflated_json = test::Wire("`789cabae0500017500f9`");
  const std::string deflated_binary = test::Wire("`789ce362ac0000009b0084`");
  const std::string requests[] = {
      Cat("POST\n/u?$alt=json;enum-encoding=int\ngrpc-timeout:1S\n\n", json),
      Cat("POST\n/u\ncontent-encoding:deflate\norigin:a\n\n", deflated_json),
      Cat("PATCH\n/u/a/b?extra={}\na-bin:YQ,Yg==\nconnection:b\n\n", json),
      "PATCH\n/u/a\ncontent-type:application/x-www-form-urlencoded\n\nm.s=a+b",
      "GET\n/d?list=1\naccept:text/event-stream\n\n",
      "GET\n/raw\n\n",
      "OPTIONS\n/u\norigin:a\naccess-control-request-method:POST\n\n",
      Cat("POST\n/c\n\n\xEF\xBB\xBF[", json, " , {}]"),
      "PUT\n/c\n\n[1] [2]null",
      Cat("PUT\n/raw\ncontent-type:a/b\n\n", json, json),
      Cat("POST\n/S/B\ncontent-encoding:deflate\n\n", deflated_json,
          deflated_json),
      Cat("POST\n/S/U\ncontent-type:application/proto\n\n", binary),
      "GET\n/S/U?connect=v1&encoding=json&base64=1&message=e30\n\n",
      Cat("POST\n/S/B\ncontent-type:application/connect+json\n"
          "connect-content-encoding:deflate\nconnect-timeout-ms:5\n\n",
          Framed(json), Framed(deflated_json, 1)),
      Cat("POST\n/S/D\ncontent-type:application/grpc-web\n\n", Framed(binary)),
      Cat("POST\n/S/B\ncontent-type:application/grpc-web-text\n\n",
          absl::Base64Escape(Framed("")), absl::Base64Escape(Framed(binary))),
      Cat("POST\n/S/C\ncontent-type:application/grpc\n\n", Framed(binary)),
  };
  const std::string headers =
      "content-type:application/grpc\ngrpc-encoding:deflate\na:b\n\n";
  const std::string replies[] = {
      Cat(headers, Framed(binary), kBodyEnd, "grpc-status:0\nc-bin:YQ"),
      Cat(headers, Framed(deflated_binary, 1), Framed(binary), kBodyEnd,
          "grpc-status:3\ngrpc-message:a%0D%0A\ngrpc-status-details-bin:",
          absl::Base64Escape("\x1A\x0A\x0A\x03x/M\x12\x03\x22\x01y")),
  };
  std::vector<std::string> seeds;
  for (const std::string& request : requests) {
    for (const std::string& reply : replies) {
      const std::string choices = {static_cast<char>(seeds.size() % 7), 1};
      seeds.push_back(Cat(choices, request, kBodyEnd, reply));
    }
  }
  std::string many;
  for (int i = 0; i < 400; ++i) many += Framed({"\x12\x02\x12\x00", 4});
  seeds.push_back(Cat("\x03\x01GET\n/d\n\n", kBodyEnd, headers, many, kBodyEnd,
                      "grpc-status:0"));
  return seeds;
}

}  // namespace

const Target targets::call = {Run, Seeds};

}  // namespace dynpb::fuzz
