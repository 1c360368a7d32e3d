// Writes the frames of gRPC, whose flags Connect and gRPC-Web extend.

#ifndef DYNPB_SRC_GATEWAY_FRAMING_GRPC_FRAME_H_
#define DYNPB_SRC_GATEWAY_FRAMING_GRPC_FRAME_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

namespace dynpb::internal {

inline constexpr size_t kGrpcPrefixBytes = 5;

// The length that a whole prefix at the start of `frame` states.
inline uint32_t GrpcFrameLength(std::string_view frame) {
  uint32_t length = 0;
  for (const char c : frame.substr(1, kGrpcPrefixBytes - 1)) {
    length = length << 8 | static_cast<uint8_t>(c);
  }
  return length;
}

// `reserve` alone need not grow by a factor.
inline void ReserveMore(size_t size, std::string& out) {
  if (size <= out.capacity() - out.size()) return;
  out.reserve(out.size() + std::max(size, out.size()));
}

// `size` is below 4 GiB.
inline void AppendGrpcPrefix(uint8_t flags, size_t size, std::string& out) {
  out.push_back(static_cast<char>(flags));
  for (int shift = 24; shift >= 0; shift -= 8) {
    out.push_back(static_cast<char>(size >> shift));
  }
}

inline void AppendFrame(uint8_t flags, std::string_view payload,
                        std::string& out) {
  ReserveMore(kGrpcPrefixBytes + payload.size(), out);
  AppendGrpcPrefix(flags, payload.size(), out);
  out.append(payload);
}

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_GATEWAY_FRAMING_GRPC_FRAME_H_
