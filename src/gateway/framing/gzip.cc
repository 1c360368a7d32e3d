#include "src/gateway/framing/gzip.h"

#ifndef DYNPB_NO_ZLIB
#define ZLIB_CONST
#include <zlib.h>
#endif

#include <algorithm>
#include <limits>

#include "src/base/status.h"

namespace dynpb::internal {

#ifdef DYNPB_NO_ZLIB

struct Inflater::Stream {};

Inflater::Inflater() = default;
Inflater::~Inflater() = default;

absl::Status Inflater::Inflate(std::string_view* /*input*/, size_t /*most*/,
                               std::string* /*out*/) {
  return Finish();
}

absl::Status Inflater::Finish() const {
  return absl::UnimplementedError("dynpb was built without zlib");
}

#else

namespace {

// The largest window, and either kind of header.
constexpr int kWindowBits = MAX_WBITS + 32;

// The output grows by steps between these sizes, so that its size follows what
// the data holds, and not what the cap allows.
constexpr size_t kFirstStep = 1024;
constexpr size_t kLargestStep = size_t{256} << 10;

absl::Status Failure(int code, const char* why) {
  if (code == Z_MEM_ERROR) {
    return absl::ResourceExhaustedError("no memory to inflate");
  }
  return Invalid("corrupt compressed data: ",
                 why != nullptr ? why : zError(code));
}

}  // namespace

struct Inflater::Stream {
  z_stream z = {};
  int code = Z_OK;  // Of the last step.
};

Inflater::Inflater() : stream_(std::make_unique<Stream>()) {
  stream_->code = inflateInit2(&stream_->z, kWindowBits);
}

Inflater::~Inflater() { inflateEnd(&stream_->z); }

absl::Status Inflater::Inflate(std::string_view* input, size_t most,
                               std::string* out) {
  z_stream& z = stream_->z;
  int& code = stream_->code;
  for (size_t step = kFirstStep; most > 0;
       step = std::min(2 * step, kLargestStep)) {
    if (code == Z_STREAM_END) {
      if (input->empty()) break;
      code = inflateReset(&z);
    }
    if (code != Z_OK) break;
    const size_t room = std::min(step, most);
    const size_t given =
        std::min<size_t>(input->size(), std::numeric_limits<uInt>::max());
    out->resize(out->size() + room);
    z.next_in = reinterpret_cast<const Bytef*>(input->data());
    z.avail_in = static_cast<uInt>(given);
    z.next_out = reinterpret_cast<Bytef*>(out->data() + out->size() - room);
    z.avail_out = static_cast<uInt>(room);
    code = inflate(&z, Z_NO_FLUSH);
    if (code == Z_BUF_ERROR) code = Z_OK;  // It waits for more input.
    out->resize(out->size() - z.avail_out);
    input->remove_prefix(given - z.avail_in);
    most -= room - z.avail_out;
    if (input->empty() && z.avail_out > 0) break;
  }
  if (code == Z_OK || code == Z_STREAM_END) return absl::OkStatus();
  return Failure(code, z.msg);
}

absl::Status Inflater::Finish() const {
  if (stream_->code == Z_STREAM_END) return absl::OkStatus();
  return Invalid("the compressed data is cut short");
}

#endif  // DYNPB_NO_ZLIB

absl::StatusOr<std::string> Inflate(std::string_view compressed,
                                    size_t max_bytes,
                                    std::string_view limit_name) {
  Inflater inflater;
  std::string inflated;
  DYNPB_RETURN_IF_ERROR(inflater.Inflate(&compressed, max_bytes, &inflated));
  std::string excess;
  DYNPB_RETURN_IF_ERROR(inflater.Inflate(&compressed, 1, &excess));
  if (!excess.empty()) {
    return absl::ResourceExhaustedError(Cat("the data inflates to more than ",
                                            limit_name, " (", max_bytes, ")"));
  }
  DYNPB_RETURN_IF_ERROR(inflater.Finish());
  return inflated;
}

}  // namespace dynpb::internal
