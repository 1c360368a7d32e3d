// Where the command's result goes: standard output, or the path after -o.

#ifndef DYNPB_SRC_CLI_IO_OUTPUT_H_
#define DYNPB_SRC_CLI_IO_OUTPUT_H_

#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "src/cli/io/console.h"

namespace dynpb::internal {

// A regular file is written under another name, and replaced only by `Commit`.
// Anything else, such as a pipe or a device, is written through. A process has
// one `Output` at a time.
class Output {
 public:
  explicit Output(Console* console) : console_(console) {}
  Output(const Output&) = delete;
  Output& operator=(const Output&) = delete;
  ~Output();

  // "-" is standard output.
  absl::Status Open(const std::string& path);

  bool is_terminal() const { return is_terminal_; }
  bool wants_color() const { return WantsColor(descriptor_); }

  // Buffers `bytes`. After a failure it does nothing: see `status()`.
  void Write(std::string_view bytes);
  void Flush();
  // The first failure to write. `Cancelled` means that a pipe's reader has
  // left.
  const absl::Status& status() const { return status_; }

  absl::Status Commit();

 private:
  absl::Status OpenReplacement(const std::string& target);
  void WriteThrough(std::string_view bytes);
  absl::Status Failure() const;

  Console* console_;
  std::string name_ = "standard output";
  int descriptor_ = -1;
  bool owns_descriptor_ = false;
  bool is_terminal_ = false;
  std::string target_;     // The regular file to replace, if any,
  std::string temporary_;  // and its replacement until then.
  std::string buffer_;
  absl::Status status_;
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_CLI_IO_OUTPUT_H_
