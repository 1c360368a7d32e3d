#include "src/gateway/call/metadata.h"

#include <algorithm>
#include <cstddef>

#include "absl/algorithm/container.h"
#include "absl/container/inlined_vector.h"
#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "src/base/status.h"
#include "src/gateway/routes/http_syntax.h"
#include "src/json/scan/base64.h"

namespace dynpb::internal {
namespace {

// Unlike a loop over a table, this compiles to a switch on the name's size.
template <typename... Names>
bool IsAnyOf(std::string_view name, const Names&... names) {
  return (EqualsIgnoreCase(name, names) || ...);
}

bool IsReserved(std::string_view name) {
  return IsAnyOf(name, "accept-encoding", "connection", "content-encoding",
                 "content-length", "content-type", "expect", "host",
                 "http2-settings", "keep-alive", "te", "trailer",
                 "transfer-encoding", "upgrade") ||
         StartsWithIgnoreCase(name, "grpc-") ||
         StartsWithIgnoreCase(name, "connect-") ||
         StartsWithIgnoreCase(name, "proxy-");
}

bool IsMetadataName(std::string_view name) {
  return !name.empty() && absl::c_all_of(name, [](char c) {
    return absl::ascii_isalnum(static_cast<unsigned char>(c)) || c == '-' ||
           c == '_' || c == '.';
  });
}

bool IsBinary(std::string_view name) {
  constexpr std::string_view kSuffix = "-bin";
  return name.size() >= kSuffix.size() &&
         EqualsIgnoreCase(name.substr(name.size() - kSuffix.size()), kSuffix);
}

bool IsMetadataValue(std::string_view name, std::string_view value) {
  if (!IsPrintable(value)) return false;
  if (!IsBinary(name)) return true;
  while (!value.empty()) {
    if (!DecodeBase64(TakeItem(&value)).has_value()) return false;
  }
  return true;
}

// The headers that a "connection" header makes hop-by-hop.
class ConnectionOptions {
 public:
  explicit ConnectionOptions(absl::Span<const Header> headers) {
    for (auto [name, value] : headers) {
      if (!EqualsIgnoreCase(name, "connection")) continue;
      while (!value.empty()) names_.push_back(TakeItem(&value));
    }
    absl::c_sort(names_, Precedes);
  }

  bool Has(std::string_view name) const {
    return std::binary_search(names_.begin(), names_.end(), name, Precedes);
  }

 private:
  static bool Precedes(std::string_view a, std::string_view b) {
    return absl::c_lexicographical_compare(
        a, b, [](unsigned char x, unsigned char y) {
          return absl::ascii_tolower(x) < absl::ascii_tolower(y);
        });
  }

  absl::InlinedVector<std::string_view, 4> names_;
};

bool IsMetadata(std::string_view name, const ConnectionOptions& connection) {
  return !IsReserved(name) && IsMetadataName(name) && !connection.Has(name);
}

}  // namespace

absl::Status CopyRequestMetadata(absl::Span<const Header> headers,
                                 HeaderList& out) {
  const ConnectionOptions connection(headers);
  for (const auto& [name, given] : headers) {
    if (!IsMetadata(name, connection)) continue;
    std::string_view value = Trimmed(given);
    if (!IsMetadataValue(name, value)) {
      if (IsBinary(name)) return Invalid(Quoted(name), " must be base64");
      if (!EqualsIgnoreCase(name, "authorization")) continue;
      return Invalid("Authorization must be printable ASCII");
    }
    // Not every back end splits a list, or reads both alphabets. But each line
    // repeats the name, so a long list stays as it is.
    constexpr int kMostLines = 16;
    if (!IsBinary(name) || absl::c_count(value, ',') >= kMostLines) {
      out.Add(name, value);
      continue;
    }
    do {
      out.Add(name,
              UnpaddedBase64(DecodeBase64(TakeItem(&value)).value_or("")));
    } while (!value.empty());
  }
  return absl::OkStatus();
}

void CopyResponseMetadata(absl::Span<const Header> headers, bool keeps_cors,
                          HeaderList& out) {
  const ConnectionOptions connection(headers);
  for (const auto& [name, given] : headers) {
    // The host is the HTTP server, and so has the say on date and server.
    if (IsAnyOf(name, "date", "server") || !IsMetadata(name, connection) ||
        (!keeps_cors && StartsWithIgnoreCase(name, "access-control-"))) {
      continue;
    }
    const std::string_view value = Trimmed(given);
    if (IsMetadataValue(name, value)) out.Add(name, value);
  }
}

std::optional<std::string> DecodeBase64(std::string_view text) {
  std::string bytes(text.size(), '\0');
  const char* end = json::DecodeBase64(text, bytes.data());
  if (end == nullptr) return std::nullopt;
  bytes.resize(static_cast<size_t>(end - bytes.data()));
  return bytes;
}

std::string UnpaddedBase64(std::string_view bytes) {
  std::string text = absl::Base64Escape(ToAbsl(bytes));
  text.erase(text.find_last_not_of('=') + 1);
  return text;
}

}  // namespace dynpb::internal
