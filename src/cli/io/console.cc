#include "src/cli/io/console.h"

#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>

#include "absl/strings/ascii.h"
#include "absl/strings/cord.h"
#include "absl/strings/str_format.h"
#include "src/base/status.h"
#include "src/protoscope/printable.h"
#include "src/wire/utf8.h"

namespace dynpb::internal {
namespace {

constexpr char kUsagePayload[] = "dynpb/usage";
constexpr char kDifferPayload[] = "dynpb/differ";
constexpr uint64_t kMebibyte = uint64_t{1} << 20;

void Print(std::string_view text) {
  std::fwrite(text.data(), 1, text.size(), stderr);
}

// `character` is valid UTF-8.
uint32_t CodePoint(std::string_view character) {
  const auto lead = static_cast<uint8_t>(character[0]);
  uint32_t code =
      character.size() == 1 ? lead : lead & (0x7F >> character.size());
  for (const char c : character.substr(1)) code = code << 6 | (c & 0x3F);
  return code;
}

}  // namespace

absl::Status UsageError(std::string_view message) {
  absl::Status status = Invalid(message);
  status.SetPayload(kUsagePayload, absl::Cord());
  return status;
}

bool IsUsageError(const absl::Status& status) {
  return status.GetPayload(kUsagePayload).has_value();
}

absl::Status InputsDiffer() {
  absl::Status status = Invalid("the inputs differ");
  status.SetPayload(kDifferPayload, absl::Cord());
  return status;
}

bool IsInputsDiffer(const absl::Status& status) {
  return status.GetPayload(kDifferPayload).has_value();
}

absl::Status InFile(std::string_view name, const absl::Status& status) {
  if (status.ok()) return status;
  const bool has_line =
      !status.message().empty() && absl::ascii_isdigit(status.message()[0]);
  return {status.code(), Cat(name, has_line ? ":" : ": ", status.message())};
}

absl::Status WithHint(const absl::Status& status, std::string_view hint) {
  if (hint.empty()) return status;
  return {status.code(), Cat(status.message(), "\n  hint: ", hint)};
}

bool WantsColor(int descriptor) {
  const char* no_color = std::getenv("NO_COLOR");
  const char* term = std::getenv("TERM");
  return isatty(descriptor) != 0 &&
         (no_color == nullptr || *no_color == '\0') &&
         (term == nullptr || std::string_view(term) != "dumb");
}

std::string EscapeForTerminal(std::string_view text) {
  std::string out;
  while (!text.empty()) {
    size_t size =
        text[0] == '\n' || text[0] == '\t' ? 1 : PrintableCharacterSize(text);
    if (size != 0) {
      out.append(text.substr(0, size));
    } else if (size = Utf8CharacterSize(text); size != 0) {
      absl::StrAppendFormat(&out, "\\u%04x", CodePoint(text.substr(0, size)));
    } else {
      size = 1;
      absl::StrAppendFormat(&out, "\\%03o", static_cast<uint8_t>(text[0]));
    }
    text.remove_prefix(size);
  }
  return out;
}

Console::Console() : is_terminal_(isatty(STDERR_FILENO) != 0) {}

void Console::Error(const absl::Status& status) {
  Say("error:", "\x1b[1;31m", ToStd(status.message()));
}

void Console::Warn(const absl::Status& status) {
  Say("warning:", "\x1b[1;33m", ToStd(status.message()));
}

void Console::Note(std::string_view text) { Say("note:", "\x1b[1m", text); }

void Console::Say(std::string_view label, std::string_view color,
                  std::string_view message) {
  ClearProgress();
  Print(
      Cat("dynpb: ",
          WantsColor(STDERR_FILENO) ? Cat(color, label, "\x1b[0m") : Cat(label),
          " ", EscapeForTerminal(message), "\n"));
}

void Console::ShowProgress(uint64_t done, uint64_t total) {
  if (!is_terminal_) return;
  const Clock::time_point now = Clock::now();
  const bool is_long =
      done >= 8 * kMebibyte || now - started_ > std::chrono::seconds(1);
  if (!is_long || now < next_update_) return;
  next_update_ = now + std::chrono::milliseconds(100);
  std::string line = absl::StrFormat("dynpb: read %.1f MiB",
                                     static_cast<double>(done) / kMebibyte);
  if (total >= done && total != 0)
    Append(&line, " (", done * 100 / total, "%)");
  progress_width_ = std::max(progress_width_, line.size());
  line.resize(progress_width_, ' ');
  Print(Cat("\r", line));
}

// Spaces erase the line on any terminal, with no escape code.
void Console::ClearProgress() {
  if (progress_width_ == 0) return;
  Print(Cat("\r", std::string(progress_width_, ' '), "\r"));
  progress_width_ = 0;
}

}  // namespace dynpb::internal
