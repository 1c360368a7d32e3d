// A file that the command reads, or standard input.

#ifndef DYNPB_SRC_CLI_IO_INPUT_H_
#define DYNPB_SRC_CLI_IO_INPUT_H_

#include <cstdint>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "src/cli/io/console.h"

namespace dynpb::internal {

// Errors leave it to the caller to name the file.
class Input {
 public:
  explicit Input(Console* console) : console_(console) {}
  Input(const Input&) = delete;
  Input& operator=(const Input&) = delete;
  ~Input();

  // "-" is standard input.
  absl::Status Open(const std::string& path);

  // The size of a regular file, else 0.
  uint64_t size() const { return size_; }

  // The bytes that are ready, valid until the next call. Empty only at the end.
  absl::StatusOr<std::string_view> Read();

 private:
  Console* console_;
  int descriptor_ = -1;
  bool owns_descriptor_ = false;
  bool is_typed_ = false;  // A progress line would garble what the user types.
  uint64_t size_ = 0;
  uint64_t position_ = 0;
  std::string buffer_;
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_CLI_IO_INPUT_H_
