// A host for tests: it runs a whole call, and keeps all that comes out.

#ifndef DYNPB_TESTS_GATEWAY_CALL_TEST_HOST_H_
#define DYNPB_TESTS_GATEWAY_CALL_TEST_HOST_H_

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "dynpb/gateway.h"

namespace dynpb::test {

// Exposes the service "t.S" of test_host.cc.
std::shared_ptr<const Gateway> NewGateway(const GatewayOptions& options = {});

// A frame around the bytes, or around the `t.M` that the text format gives.
std::string Framed(std::string_view payload, uint8_t flags = 0);
std::string Binary(std::string_view text);
std::string Frames(const std::vector<std::string_view>& texts);

// As a stored block, since zlib is no dependency of the tests.
std::string Gzip(std::string_view data);

// Headers are written as lines of "name: value".
std::vector<Header> Headers(std::string_view lines);
std::string Lines(absl::Span<const Header> headers);

struct Request {
  std::string_view line;  // As in "GET /v1/x".
  std::string headers = {};
  std::string body = {};
};

struct Reply {
  std::string body = {};
  std::string_view trailers = "grpc-status: 0";
  std::string_view headers = "content-type: application/grpc";
  int http_status = 200;
};

struct Served {
  bool reached_backend = false;
  std::string sent_headers;
  std::vector<std::string> sent;  // Each message, in the text format.
  int http_status = 0;
  std::string headers;
  std::string body;
  std::string trailers;
  bool is_aborted = false;
  absl::Status status;
};

Call Start(const Gateway& gateway, const Request& request);

// Runs it twice, whole and a byte at a time, and expects the same of both.
Served Serve(const Request& request, const Reply& reply = {},
             const GatewayOptions& options = {});

// Runs a call that has been started, with whole bodies.
Served Finish(Call& call, std::string_view body, const Reply& reply);

}  // namespace dynpb::test

#endif  // DYNPB_TESTS_GATEWAY_CALL_TEST_HOST_H_
