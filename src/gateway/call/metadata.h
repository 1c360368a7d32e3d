// Tells the metadata of a call from the headers that belong to HTTP or to a
// protocol.

#ifndef DYNPB_SRC_GATEWAY_CALL_METADATA_H_
#define DYNPB_SRC_GATEWAY_CALL_METADATA_H_

#include <optional>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "absl/types/span.h"
#include "dynpb/gateway.h"
#include "src/gateway/call/header_list.h"
#include "src/gateway/routes/http_syntax.h"

namespace dynpb::internal {

// The trimmed value of the first header called `name`.
inline std::optional<std::string_view> FindHeader(
    absl::Span<const Header> headers, std::string_view name) {
  for (const Header& header : headers) {
    if (EqualsIgnoreCase(header.name, name)) return Trimmed(header.value);
  }
  return std::nullopt;
}

// Both leave out hop-by-hop headers, those that describe the HTTP body, the
// reserved ones, and any that gRPC's grammar doesn't allow. For a request, it
// is an error to lose a credential or a binary value that way.
absl::Status CopyRequestMetadata(absl::Span<const Header> headers,
                                 HeaderList& out);
void CopyResponseMetadata(absl::Span<const Header> headers, bool keeps_cors,
                          HeaderList& out);

// Takes either alphabet, with or without padding.
std::optional<std::string> DecodeBase64(std::string_view text);
std::string UnpaddedBase64(std::string_view bytes);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_GATEWAY_CALL_METADATA_H_
