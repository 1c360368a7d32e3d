// Dumps with an offset column: xxd, hexdump, od, Wireshark, tcpdump, Netty and
// PowerShell's Format-Hex.

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "absl/types/span.h"
#include "src/base/memory_budget.h"
#include "src/base/status.h"
#include "src/cli/io/pasted/forms.h"
#include "src/protoscope/word.h"
#include "src/wire/utf8.h"

namespace dynpb::internal {
namespace {

constexpr std::string_view kBlanks = " \t";

std::string_view Trim(std::string_view text) {
  return ToStd(absl::StripAsciiWhitespace(ToAbsl(text)));
}

// Some programs end lines with a carriage return alone.
char LineEndOf(std::string_view text) {
  return text.find('\n') == std::string_view::npos ? '\r' : '\n';
}

// Bytes that are written as one word.
struct Group {
  std::string_view digits;
  size_t gap;              // The blanks before it.
  std::string_view after;  // The rest of its line.
};

enum class ByteOrder : bool { kAsWritten, kReversed };

struct Row {
  std::string_view offset;
  bool is_marked = false;  // A colon or a bar ends the offset.
  std::string_view body;
};

std::optional<Row> SplitRow(std::string_view line) {
  absl::string_view rest = ToAbsl(Trim(line));
  absl::ConsumePrefix(&rest, "|");
  absl::ConsumePrefix(&rest, "0x");
  Row row;
  row.offset = ToStd(rest.substr(0, rest.find_first_of(" \t:|")));
  rest.remove_prefix(row.offset.size());
  row.is_marked =
      absl::ConsumePrefix(&rest, ":") || absl::ConsumePrefix(&rest, "|");
  row.body = ToStd(rest);
  if (row.offset.size() < 4 || row.offset.size() > 16 ||
      !IsHexWord(row.offset) ||
      (!rest.empty() && !absl::ascii_isblank(rest[0]))) {
    return std::nullopt;
  }
  return row;
}

// The words that could be bytes. The last may belong to the text column.
std::vector<Group> GroupsOf(std::string_view body) {
  constexpr size_t kMostGroups = 256;  // xxd's widest row.
  std::vector<Group> groups;
  while (groups.size() < kMostGroups) {
    const size_t gap = std::min(body.find_first_not_of(kBlanks), body.size());
    body.remove_prefix(gap);
    const std::string_view word = body.substr(0, body.find_first_of(kBlanks));
    if (!IsHexWord(word) || word.size() % 2 != 0) break;
    body.remove_prefix(word.size());
    groups.push_back({word, gap, body});
  }
  return groups;
}

std::string BytesOf(absl::Span<const Group> groups, ByteOrder order) {
  std::string bytes;
  for (const Group& group : groups) {
    const size_t size = group.digits.size();
    for (size_t i = 0; i < size; i += 2) {
      const size_t at = order == ByteOrder::kReversed ? size - 2 - i : i;
      bytes.push_back(static_cast<char>(
          ParseDigits<uint8_t>(group.digits.substr(at, 2), 16).value_or(0)));
    }
  }
  return bytes;
}

// Whether what follows the bytes of a row is set off as a column of its own.
bool StartsColumn(std::string_view after) {
  return after.size() > 2 &&
         (after[0] == '\t' || after[1] == ' ' || after[1] == '|');
}

// Whether `text` shows `bytes`, with some mark for each that is unprintable.
bool Shows(std::string_view text, std::string_view bytes) {
  for (const char byte : bytes) {
    if (byte == ' ') continue;
    text = Trim(text);
    if (text.empty() ||
        (absl::ascii_isgraph(byte) ? text[0] != byte
                                   : absl::ascii_isalnum(text[0]))) {
      return false;
    }
    text.remove_prefix(std::max<size_t>(Utf8CharacterSize(text), 1));
  }
  return Trim(text).empty();
}

bool ColumnShows(absl::Span<const Group> groups, ByteOrder order) {
  const std::string_view text = Trim(groups.back().after);
  if (!StartsColumn(groups.back().after) || text.empty()) return false;
  const std::string bytes = BytesOf(groups, order);
  const bool is_fenced = text.size() > 1 && (text[0] == '|' || text[0] == '>');
  return Shows(text, bytes) ||
         (is_fenced && Shows(text.substr(1, text.size() - 2), bytes));
}

// How many of `groups` are bytes, where no text column confirms that.
size_t CountByLayout(absl::Span<const Group> groups) {
  const size_t width = groups[0].digits.size();
  const bool is_all_bytes =
      groups.back().after.empty() &&
      std::all_of(groups.begin(), groups.end(), [width](const Group& group) {
        return group.digits.size() == width;
      });
  if (is_all_bytes) return groups.size();
  size_t count = 1;
  for (; count < groups.size(); ++count) {
    const size_t widest_gap = width == 2 && count == 8 ? 2 : 1;
    if (groups[count].gap > widest_gap || groups[count].digits.size() > width) {
      break;
    }
  }
  return count;
}

// The groups that are the bytes of `row`. The text column may look like hex
// too, so it is known by showing the same bytes. If it shows them only with
// each group reversed, as that of `xxd -e` does, this sets `order`.
absl::StatusOr<std::vector<Group>> BytesIn(const Row& row, ByteOrder* order) {
  std::vector<Group> groups = GroupsOf(row.body);
  for (size_t count = 1; count <= groups.size(); ++count) {
    const auto start = absl::MakeConstSpan(groups).first(count);
    if (!ColumnShows(start, ByteOrder::kAsWritten)) {
      if (!ColumnShows(start, ByteOrder::kReversed)) continue;
      *order = ByteOrder::kReversed;
    }
    groups.resize(count);
    return groups;
  }
  if (!groups.empty()) groups.resize(CountByLayout(groups));
  const std::string_view rest = groups.empty() ? row.body : groups.back().after;
  if (!rest.empty() && (groups.empty() || !StartsColumn(rest))) {
    return Invalid(Quoted(Trim(rest), 20), " after the offset is not hex");
  }
  if (!groups.empty() && !row.is_marked && groups[0].digits.size() == 6) {
    return Invalid("the dump is in octal; make it with od -A x -t x1");
  }
  return groups;
}

// Plain hex may be written in words too, so an offset must stand out.
bool IsFirstRow(const Row& row, std::string_view next_line) {
  const std::vector<Group> groups = GroupsOf(row.body);
  if (groups.empty()) return false;
  const size_t width = row.offset.size();
  const bool is_round = row.offset.back() == '0';
  if (row.is_marked) return is_round || width >= 7;
  const bool is_zero =
      row.offset.find_first_not_of('0') == std::string_view::npos;
  const bool is_wider = width > groups[0].digits.size();
  const bool is_apart = groups[0].gap > 1 || row.body[0] == '\t';
  if (is_zero) return is_wider || is_apart;
  const std::optional<Row> next = SplitRow(next_line);
  return is_round && is_wider && width <= 8 &&
         (is_apart || (next.has_value() && next->offset.size() == width &&
                       next->offset > row.offset));
}

// The number of lines before the first row. A tool or a log may put a title
// there, which is skipped only if it cannot be data.
std::optional<size_t> CountTitleLines(std::string_view text) {
  constexpr int kMostTitleLines = 8;
  const std::vector<absl::string_view> lines =
      absl::StrSplit(ToAbsl(text.substr(0, 1 << 14)),
                     absl::MaxSplits(LineEndOf(text), kMostTitleLines));
  for (size_t i = 0; i < lines.size(); ++i) {
    const std::optional<Row> row = SplitRow(ToStd(lines[i]));
    const std::string_view next =
        i + 1 < lines.size() ? ToStd(lines[i + 1]) : "";
    if (!row.has_value() ||
        !IsFirstRow(*row, next.substr(0, next.find_first_of("\r\n")))) {
      continue;
    }
    const std::string_view title =
        text.substr(0, static_cast<size_t>(lines[i].data() - text.data()));
    constexpr std::string_view kRuler =
        "00 01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 0E 0F";
    if (Trim(title).empty() || Trim(title) == kRuler || !IsPlainHex(title))
      return i;
    break;
  }
  return std::nullopt;
}

struct Line {
  size_t number;
  std::string_view offset;
  std::vector<Group> groups;
  bool follows_star;  // The row before it repeats up to this one.
};

// Joins the rows, and holds each to its offset.
absl::StatusOr<std::string> Join(absl::Span<const Line> lines, int radix,
                                 ByteOrder order, const MemoryBudget& budget) {
  std::string bytes;
  std::string last_row;
  const uint64_t first =
      ParseDigits<uint64_t>(lines[0].offset, radix).value_or(0);
  for (const Line& line : lines) {
    const uint64_t at =
        ParseDigits<uint64_t>(line.offset, radix).value_or(UINT64_MAX) - first;
    if (line.follows_star && !last_row.empty()) {
      if (!budget.Allows(at)) return budget.Exceeded();
      while (bytes.size() < at) bytes += last_row;
    }
    // A last word is filled up with zeros, which the final offset leaves out.
    if (line.groups.empty() && order == ByteOrder::kReversed &&
        at < bytes.size() && bytes.size() - at < 8 &&
        bytes.find_first_not_of('\0', at) == std::string_view::npos) {
      bytes.resize(at);
    }
    if (at != bytes.size()) {
      return Invalid(line.number, ":1: the offset ", line.offset,
                     " does not follow from the ", bytes.size(),
                     " bytes before it: a row is missing, or this is a second "
                     "dump");
    }
    last_row = BytesOf(line.groups, order);
    bytes += last_row;
  }
  return bytes;
}

absl::StatusOr<std::string> ReadDump(std::string_view text,
                                     const Limits& limits) {
  const size_t title_lines = CountTitleLines(text).value_or(0);
  std::vector<Line> lines;
  ByteOrder order = ByteOrder::kAsWritten;
  size_t number = 0;
  bool follows_star = false;
  for (const absl::string_view whole :
       absl::StrSplit(ToAbsl(text), LineEndOf(text))) {
    const std::string_view line = Trim(ToStd(whole));
    const bool is_rule = line.find_first_not_of("+-") == std::string_view::npos;
    if (++number <= title_lines || is_rule) continue;
    if (line == "*") {
      follows_star = true;
      continue;
    }
    const std::optional<Row> row = SplitRow(line);
    if (!row.has_value()) {
      return Invalid(number, ":1: this line of the dump has no offset");
    }
    // hexdump and od print words as little-endian numbers.
    if (!row->is_marked &&
        (row->offset.size() == 6 || row->offset.size() == 7)) {
      order = ByteOrder::kReversed;
    }
    absl::StatusOr<std::vector<Group>> groups = BytesIn(*row, &order);
    if (!groups.ok()) return At(Cat(number, ":1"), groups.status());
    lines.push_back({number, row->offset, *std::move(groups), follows_star});
    follows_star = false;
  }
  if (follows_star) return Invalid("the dump ends in \"*\", with no offset");
  const MemoryBudget budget(limits, text.size());
  // od counts in octal or decimal. Only a "*" can let several radixes fit.
  absl::StatusOr<std::string> found = Join(lines, 16, order, budget);
  if (lines[0].offset.size() != 7) return found;
  for (const int radix : {8, 10}) {
    absl::StatusOr<std::string> other = Join(lines, radix, order, budget);
    if (!other.ok()) continue;
    if (found.ok() && *found != *other) {
      return Invalid(
          "the offsets fit more than one radix, so \"*\" is ambiguous; make "
          "the dump with -v");
    }
    found = std::move(other);
  }
  return found;
}

}  // namespace

const PastedForm kHexDump = {
    "a hex dump with an offset column",
    [](std::string_view text) { return CountTitleLines(text).has_value(); },
    ReadDump};

}  // namespace dynpb::internal
