// A file that the command reads, or standard input.

#ifndef DYNPB_SRC_CLI_IO_INPUT_H_
#define DYNPB_SRC_CLI_IO_INPUT_H_

#include <cstdint>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "src/cli/io/byte_stream.h"
#include "src/cli/io/console.h"
#include "src/cli/io/output.h"

namespace dynpb::internal {

// What errors call the input at `path`.
inline std::string InputName(const std::string& path) {
  return path == "-" ? "<stdin>" : path;
}

// Errors leave it to the caller to name the file.
class Input final : public ByteStream {
 public:
  // `output`, unless null, is flushed before each read, and fails that if it
  // has failed.
  Input(Console* console, Output* output)
      : console_(console), output_(output) {}
  Input(const Input&) = delete;
  Input& operator=(const Input&) = delete;
  ~Input() override;

  // "-" is standard input.
  absl::Status Open(const std::string& path);

  // The size of a regular file, else 0.
  uint64_t size() const { return size_; }

  absl::StatusOr<std::string_view> Read() override;

  // The start of the input, to try other readings on. Of a pipe, it has only
  // what has been read.
  struct Sample {
    std::string bytes;
    bool is_whole = false;
  };
  Sample TakeSample() const;

 private:
  Console* console_;
  Output* output_;
  int descriptor_ = -1;
  bool owns_descriptor_ = false;
  bool is_typed_ = false;  // A progress line would garble what the user types.
  uint64_t size_ = 0;
  uint64_t position_ = 0;
  bool at_end_ = false;
  std::string buffer_;
  int64_t start_ = 0;     // Where a regular file stood when it was opened.
  std::string recorded_;  // The first bytes of any other.
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_CLI_IO_INPUT_H_
