#include "src/cli/io/input.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

namespace dynpb::internal {
namespace {

constexpr size_t kPieceBytes = size_t{256} << 10;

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
  is_typed_ = isatty(descriptor_) != 0;
  buffer_.resize(kPieceBytes);
  return absl::OkStatus();
}

absl::StatusOr<std::string_view> Input::Read() {
  ssize_t got = 0;
  while ((got = read(descriptor_, buffer_.data(), buffer_.size())) < 0) {
    if (errno != EINTR && errno != EAGAIN) return Failure();
    // The caller may have left the descriptor non-blocking.
    pollfd wanted = {descriptor_, POLLIN, 0};
    poll(&wanted, 1, /*timeout=*/-1);
  }
  position_ += static_cast<uint64_t>(got);
  if (!is_typed_) console_->ShowProgress(position_, size_);
  return std::string_view(buffer_.data(), static_cast<size_t>(got));
}

}  // namespace dynpb::internal
