// What the command tells its user on standard error.

#ifndef DYNPB_SRC_CLI_IO_CONSOLE_H_
#define DYNPB_SRC_CLI_IO_CONSOLE_H_

#include <chrono>
#include <cstdint>
#include <string>
#include <string_view>

#include "absl/status/status.h"

namespace dynpb::internal {

// An error in how the command was called, which has its own exit status.
absl::Status UsageError(std::string_view message);
bool IsUsageError(const absl::Status& status);

// Not an error, but the answer of `diff`, which has its own exit status too.
absl::Status InputsDiffer();
bool IsInputsDiffer(const absl::Status& status);

// `status` led by a file's name. A line and column join that as editors expect:
// "order.json:3:14: ...".
absl::Status InFile(std::string_view name, const absl::Status& status);

// `status` with a further line of advice, unless `hint` is empty.
absl::Status WithHint(const absl::Status& status, std::string_view hint);

// Whether `descriptor` is a terminal whose user has not turned colour off.
bool WantsColor(int descriptor);

// Spells what could steer a terminal as an escape that means the same inside a
// string of JSON or the text format. Keeps tabs and line feeds.
std::string EscapeForTerminal(std::string_view text);

class Console {
 public:
  Console();
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;
  ~Console() { ClearProgress(); }

  void Error(const absl::Status& status);
  void Warn(const absl::Status& status);
  void Note(std::string_view text);

  // Shows how much of an input is read, on a terminal and once the input has
  // proved long. `total` is 0 if it is unknown.
  void ShowProgress(uint64_t done, uint64_t total);
  void ClearProgress();

 private:
  using Clock = std::chrono::steady_clock;

  void Say(std::string_view label, std::string_view color,
           std::string_view message);

  bool is_terminal_;
  size_t progress_width_ = 0;  // Of what is on the screen.
  Clock::time_point started_ = Clock::now();
  Clock::time_point next_update_ = started_;
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_CLI_IO_CONSOLE_H_
