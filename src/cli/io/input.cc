#include "src/cli/io/input.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>

#include "src/base/status.h"

namespace dynpb::internal {
namespace {

constexpr size_t kPieceBytes = size_t{256} << 10;
constexpr size_t kSampleBytes = size_t{8} << 20;

absl::Status Failure() { return absl::UnavailableError(std::strerror(errno)); }

}  // namespace

Input::~Input() {
  if (owns_descriptor_) close(descriptor_);
}

absl::Status Input::Open(const std::string& path) {
  descriptor_ =
      path == "-" ? STDIN_FILENO : open(path.c_str(), O_RDONLY | O_NOCTTY);
  struct stat file = {};
  owns_descriptor_ = path != "-" && descriptor_ >= 0;
  if (descriptor_ < 0 || fstat(descriptor_, &file) != 0) return Failure();
  if (S_ISREG(file.st_mode)) size_ = static_cast<uint64_t>(file.st_size);
  start_ = lseek(descriptor_, 0, SEEK_CUR);
  is_typed_ = isatty(descriptor_) != 0;
  buffer_.resize(kPieceBytes);
  return absl::OkStatus();
}

absl::StatusOr<std::string_view> Input::Read() {
  if (at_end_) return std::string_view();
  if (output_ != nullptr) {
    output_->Flush();
    DYNPB_RETURN_IF_ERROR(output_->status());
  }
  ssize_t got = 0;
  while ((got = read(descriptor_, buffer_.data(), buffer_.size())) < 0) {
    if (errno != EINTR && errno != EAGAIN) return Failure();
    // The caller may have left the descriptor non-blocking.
    pollfd wanted = {descriptor_, POLLIN, 0};
    poll(&wanted, 1, /*timeout=*/-1);
  }
  position_ += static_cast<uint64_t>(got);
  if (!is_typed_) console_->ShowProgress(position_, size_);
  const std::string_view piece(buffer_.data(), static_cast<size_t>(got));
  at_end_ = piece.empty();
  if (size_ == 0) {
    recorded_.append(piece.substr(0, kSampleBytes - recorded_.size()));
  }
  return piece;
}

Input::Sample Input::TakeSample() const {
  // A writer that has not closed its pipe has most likely sent all the same.
  if (size_ == 0) return {recorded_, recorded_.size() < kSampleBytes};
  std::string bytes(std::min<uint64_t>(size_, kSampleBytes), '\0');
  const ssize_t got = pread(descriptor_, bytes.data(), bytes.size(), start_);
  bytes.resize(static_cast<size_t>(std::max<ssize_t>(got, 0)));
  return {bytes, bytes.size() < kSampleBytes};
}

}  // namespace dynpb::internal
