// What differs between the protocols that a client may speak.

#ifndef DYNPB_SRC_GATEWAY_CALL_CLIENT_PROTOCOL_H_
#define DYNPB_SRC_GATEWAY_CALL_CLIENT_PROTOCOL_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "dynpb/gateway.h"
#include "src/gateway/call/gateway_data.h"
#include "src/gateway/call/header_list.h"
#include "src/gateway/call/outcome.h"
#include "src/gateway/call/response.h"
#include "src/gateway/framing/gzip.h"
#include "src/gateway/framing/splitter.h"
#include "src/json/transcode/transcode.h"

namespace dynpb::internal {

// It is valid only while a call is being started.
struct RequestHead {
  std::string_view http_method;
  std::string_view target;
  absl::Span<const Header> headers;
  std::string_view content_type;
};

// One call's client side. The gateway outlives it.
class ClientProtocol {
 public:
  virtual ~ClientProtocol() = default;

  virtual Protocol kind() const = 0;
  // Whether the client's bytes are what the back end takes, and the reverse.
  virtual bool IsPlainGrpc() const { return false; }

  // Lends `take` one message of the request, in binary.
  virtual absl::Status ReadMessage(std::string_view payload,
                                   TakeResult take) = 0;

  // The back end's headers have come, and their metadata is in `out`.
  virtual void WriteHeaders(Response& /*out*/) {}
  virtual absl::Status WriteMessage(std::string_view binary, Response& out) = 0;
  // Leaves `out` ready. `metadata` is that of the back end's trailers.
  virtual void WriteEnd(const Outcome& outcome,
                        absl::Span<const Header> metadata, Response& out) = 0;
};

enum class Compression : uint8_t { kIdentity, kDeflated, kUnsupported };

// What a request's head says of its call.
struct Opening {
  std::unique_ptr<ClientProtocol> protocol;  // Never null.
  const ExposedMethod* method = nullptr;
  Outcome refusal;    // OK, or why the call ends at once.
  std::string allow;  // For the header of a 405.
  std::unique_ptr<Splitter> splitter;
  Compression frame_compression = Compression::kIdentity;
};

// Nothing unless the content type is that of gRPC or of gRPC-Web.
std::optional<Opening> OpenGrpc(const GatewayData& gateway,
                                const RequestHead& head);

// Whether the request has a mark that only Connect gives it.
bool ClaimsConnect(const RequestHead& head);
Opening OpenConnect(const GatewayData& gateway, const RequestHead& head);

Opening OpenRest(const GatewayData& gateway, const RequestHead& head,
                 absl::StatusOr<RouteMatch> match);

// Chooses the protocol, and undoes any "content-encoding".
Opening Open(const GatewayData& gateway, const RequestHead& head);

// ---- For the protocols' use.

inline constexpr std::string_view kAcceptedCodings =
    kCanInflate ? "gzip, deflate, identity" : "identity";

Compression CompressionOf(std::optional<std::string_view> coding);
absl::Status UnsupportedCompression(std::string_view coding);
// Inflates one message, or the like.
absl::StatusOr<std::string> Decompress(std::string_view payload,
                                       Compression compression, SizeCap cap);

absl::Status NoSuchMethod(std::string_view path);
Outcome UnsupportedContentType(std::string_view content_type);
void RefuseHttpMethod(const RequestHead& head, std::string allow,
                      Opening& opening);

// How Connect and gRPC name a message's format: "proto" or "json".
enum class Codec : bool { kBinary, kJson };
std::optional<Codec> CodecOf(std::string_view name);

// Converts the messages of one method between binary and a codec.
struct MessageCodec {
  absl::Status Read(std::string_view payload, TakeResult take) const;
  absl::Status Write(std::string_view binary, TakeResult take) const;

  const GatewayData* gateway;
  const ExposedMethod* method;
  Codec codec;
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_GATEWAY_CALL_CLIENT_PROTOCOL_H_
