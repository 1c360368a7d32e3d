#include "src/cli/io/output.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <climits>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <optional>
#include <tuple>
#include <utility>

#include "src/base/status.h"

namespace dynpb::internal {
namespace {

constexpr size_t kBufferBytes = size_t{64} << 10;

// The temporary file that a fatal signal must not leave behind.
std::atomic<const char*> file_to_remove{nullptr};

void RemoveFileAndDie(int signal) {
  if (const char* path = file_to_remove.load()) unlink(path);
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

// As `mkstemp`. Until the name is known, the signals wait.
int MakeTemporaryFile(char* path) {
  sigset_t fatal;
  sigemptyset(&fatal);
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    sigaddset(&fatal, signal);
    // A signal that the caller ignores, as nohup does, stays ignored.
    if (std::signal(signal, RemoveFileAndDie) == SIG_IGN)
      std::signal(signal, SIG_IGN);
  }
  sigset_t before;
  sigprocmask(SIG_BLOCK, &fatal, &before);
  const int descriptor = mkstemp(path);
  if (descriptor >= 0) file_to_remove = path;
  sigprocmask(SIG_SETMASK, &before, nullptr);
  return descriptor;
}

// With its last slash, or empty.
std::string FolderOf(const std::string& path) {
  return path.substr(0, path.rfind('/') + 1);
}

// The regular file, there or not, at the end of any symbolic links from `path`.
// Nothing for other files, and for a link like /dev/stdout, which stands for a
// descriptor that somebody holds open.
std::optional<std::string> FileToReplace(std::string path) {
  constexpr int kMostLinks = 40;
  struct stat descriptors = {};
  const bool has_descriptors = stat("/dev/fd", &descriptors) == 0;
  for (int i = 0; i < kMostLinks; ++i) {
    struct stat file = {};
    if (lstat(path.c_str(), &file) != 0 || S_ISREG(file.st_mode)) return path;
    if (has_descriptors && file.st_dev == descriptors.st_dev) break;
    char link[PATH_MAX];
    const ssize_t size = readlink(path.c_str(), link, sizeof(link));
    if (size <= 0) break;
    path = (link[0] == '/' ? "" : FolderOf(path)) +
           std::string(link, static_cast<size_t>(size));
  }
  return std::nullopt;
}

mode_t ModeOfNewFiles() {
  const mode_t mask = umask(0);
  umask(mask);
  return 0666 & ~mask;
}

}  // namespace

Output::~Output() {
  if (owns_descriptor_) close(descriptor_);
  if (!temporary_.empty()) unlink(temporary_.c_str());
  file_to_remove = nullptr;
}

absl::Status Output::Open(const std::string& path) {
  if (path == "-") {
    descriptor_ = STDOUT_FILENO;
  } else {
    name_ = path;
    if (const std::optional<std::string> target = FileToReplace(path)) {
      return OpenReplacement(*target);
    }
    descriptor_ = open(path.c_str(), O_WRONLY | O_APPEND | O_NOCTTY);
    if (descriptor_ < 0) return Failure();
    owns_descriptor_ = true;
  }
  is_terminal_ = isatty(descriptor_) != 0;
  return absl::OkStatus();
}

absl::Status Output::OpenReplacement(const std::string& target) {
  struct stat old = {};
  const bool exists = stat(target.c_str(), &old) == 0;
  if (exists && access(target.c_str(), W_OK) != 0) return Failure();
  temporary_ = FolderOf(target) + ".dynpb-XXXXXX";
  descriptor_ = MakeTemporaryFile(temporary_.data());
  if (descriptor_ < 0) {
    temporary_.clear();
    return Failure();
  }
  owns_descriptor_ = true;
  target_ = target;
  // Both may fail: only root gives files away, and not every disk has modes.
  if (exists) std::ignore = fchown(descriptor_, old.st_uid, old.st_gid);
  fchmod(descriptor_, exists ? old.st_mode & 0777 : ModeOfNewFiles());
  return absl::OkStatus();
}

void Output::Write(std::string_view bytes) {
  if (buffer_.size() + bytes.size() > kBufferBytes) Flush();
  if (bytes.size() > kBufferBytes) return WriteThrough(bytes);
  buffer_.append(bytes);
}

void Output::Flush() {
  WriteThrough(buffer_);
  buffer_.clear();
}

void Output::WriteThrough(std::string_view bytes) {
  if (is_terminal_ && !bytes.empty()) console_->ClearProgress();
  while (!bytes.empty() && status_.ok()) {
    const ssize_t written = write(descriptor_, bytes.data(), bytes.size());
    if (written >= 0) {
      bytes.remove_prefix(static_cast<size_t>(written));
    } else if (errno == EAGAIN) {
      // The caller left the descriptor non-blocking.
      pollfd wanted = {descriptor_, POLLOUT, 0};
      poll(&wanted, 1, /*timeout=*/-1);
    } else if (errno != EINTR) {
      status_ = errno == EPIPE ? absl::CancelledError() : Failure();
    }
  }
}

absl::Status Output::Commit() {
  Flush();
  DYNPB_RETURN_IF_ERROR(status_);
  // Some file systems tell of a full disk only now.
  if (std::exchange(owns_descriptor_, false) && close(descriptor_) != 0) {
    return Failure();
  }
  if (temporary_.empty()) return absl::OkStatus();
  if (std::rename(temporary_.c_str(), target_.c_str()) != 0) return Failure();
  file_to_remove = nullptr;
  temporary_.clear();
  return absl::OkStatus();
}

absl::Status Output::Failure() const {
  return absl::UnavailableError(
      Cat("cannot write ", name_, ": ", std::strerror(errno)));
}

}  // namespace dynpb::internal
