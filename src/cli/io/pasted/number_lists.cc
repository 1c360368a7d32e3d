// Bytes as a list of numbers, as Go, Java, Node, Python and C print arrays.

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "src/base/status.h"
#include "src/cli/io/pasted/forms.h"
#include "src/protoscope/word.h"

namespace dynpb::internal {
namespace {

constexpr char kBetweenNumbers[] = " \t\r\n,";
constexpr char kBetweenHex[] = " \t\r\n,:-";

auto WordsOf(std::string_view text, const char* separators) {
  return absl::StrSplit(ToAbsl(text), absl::ByAnyChar(separators),
                        absl::SkipEmpty());
}

template <typename Predicate>
bool AnyWord(std::string_view text, const char* separators, Predicate holds) {
  const auto words = WordsOf(text, separators);
  return std::any_of(words.begin(), words.end(), holds);
}

bool HasLeadingZero(absl::string_view word) {
  return word.size() > 1 && word[0] == '0' && absl::ascii_isxdigit(word[1]);
}

// Java's bytes are signed.
std::optional<char> ByteOf(absl::string_view word, int radix) {
  const bool is_negative = absl::ConsumePrefix(&word, "-");
  if (absl::ConsumePrefix(&word, "0x") || absl::ConsumePrefix(&word, "0X")) {
    radix = 16;
  }
  const std::optional<uint8_t> size = ParseDigits<uint8_t>(ToStd(word), radix);
  if (!size.has_value() || (is_negative && *size > 128)) return std::nullopt;
  return static_cast<char>(is_negative ? -*size : *size);
}

absl::StatusOr<std::string> ReadNumbers(std::string_view text,
                                        const char* separators, int radix) {
  std::string bytes;
  for (const absl::string_view word : WordsOf(text, separators)) {
    const std::optional<char> byte = ByteOf(word, radix);
    if (byte.has_value()) {
      bytes.push_back(*byte);
    } else if (absl::StartsWith(word, "...")) {
      return Invalid("the bytes are cut short by \"...\" after ", bytes.size(),
                     "; print all of them, as hex or base64");
    } else {
      return Invalid(Quoted(ToStd(word), 20), " is not a byte");
    }
  }
  return bytes;
}

// Numbers in brackets are decimal, unless one of them can only be hex.
absl::StatusOr<std::string> ReadElements(std::string_view elements) {
  const std::string text =
      absl::StrReplaceAll(ToAbsl(elements), {{"(byte)", ""}});
  const bool is_hex = AnyWord(text, kBetweenNumbers, [](absl::string_view w) {
    return w.size() <= 2 && IsHexWord(ToStd(w)) &&
           (HasLeadingZero(w) ||
            !std::all_of(w.begin(), w.end(), absl::ascii_isdigit));
  });
  return ReadNumbers(text, kBetweenNumbers, is_hex ? 16 : 10);
}

// Other brackets may surround the list or stand before it, as in
// `new byte[3]{8, -106, 1}` and `[INFO] {"type":"Buffer","data":[8,150,1]}`.
absl::StatusOr<std::string> ReadList(std::string_view text,
                                     const Limits& /*limits*/) {
  absl::StatusOr<std::string> best = Invalid("the list of bytes is not closed");
  const auto is_long = [](const absl::StatusOr<std::string>& bytes) {
    return bytes.ok() && bytes->size() > 1;
  };
  size_t best_size = 0;
  for (size_t open = text.find_first_of("[{");
       open != std::string_view::npos;) {
    const size_t end = text.find_first_of("[]{}", open + 1);
    if (end == std::string_view::npos)
      return Invalid("the list of bytes is not closed");
    if (text[end] == ']' || text[end] == '}') {
      absl::StatusOr<std::string> bytes =
          ReadElements(text.substr(open + 1, end - open - 1));
      if (is_long(bytes) && is_long(best)) {
        return Invalid("the text holds several lists of bytes; keep only one");
      }
      if (is_long(bytes) || (!is_long(best) && end - open >= best_size)) {
        best = std::move(bytes);
        best_size = end - open;
      }
    }
    open = text.find_first_of("[{", end);
  }
  return best;
}

bool ClaimsList(std::string_view text) {
  for (size_t open = 0;
       (open = text.find_first_of("[{", open)) != std::string_view::npos;) {
    open = text.find_first_not_of(" \t\r\n", open + 1);
    if (open != std::string_view::npos &&
        (absl::ascii_isxdigit(text[open]) ||
         absl::StrContains("-(]", text[open]))) {
      return true;
    }
  }
  return false;
}

constexpr std::string_view kBufferStart = "<Buffer";

absl::StatusOr<std::string> ReadBuffer(std::string_view text,
                                       const Limits& /*limits*/) {
  text.remove_prefix(text.find(kBufferStart) + kBufferStart.size());
  const size_t end = text.find('>');
  if (end == std::string_view::npos) return Invalid("the Buffer is not closed");
  if (absl::StrContains(ToAbsl(text), ToAbsl(kBufferStart))) {
    return Invalid("the text holds several Buffers; keep only one");
  }
  return ReadNumbers(text.substr(0, end), kBetweenNumbers, 16);
}

// Without brackets, numbers are hex unless one of them can only be decimal.
bool ClaimsDecimals(std::string_view text) {
  return text.find_first_not_of("0123456789 \t\r\n,-") ==
             std::string_view::npos &&
         AnyWord(text, kBetweenNumbers,
                 [](absl::string_view word) {
                   return word[0] == '-' || word.size() == 3;
                 }) &&
         !AnyWord(text, kBetweenNumbers, [](absl::string_view word) {
           return HasLeadingZero(word) || !ByteOf(word, 10).has_value();
         });
}

// If some bytes have a leading zero, a lone digit is a slip or a cut.
bool ClaimsShortHex(std::string_view text) {
  return !AnyWord(text, kBetweenHex, [](absl::string_view word) {
    return word.size() > 2 || !IsHexWord(ToStd(word)) || HasLeadingZero(word);
  }) && !IsPlainHex(text);
}

}  // namespace

const PastedForm kByteList = {
    "a list of numbers, as Go, Java, Node and Python print bytes", ClaimsList,
    ReadList};

const PastedForm kNodeBuffer = {"a Buffer as Node prints it",
                                [](std::string_view text) {
                                  return absl::StrContains(
                                      ToAbsl(text), ToAbsl(kBufferStart));
                                },
                                ReadBuffer};

const PastedForm kJavaAddress = {
    "the address of a Java array",
    [](std::string_view text) {
      return absl::StrContains(ToAbsl(text), "[B@");
    },
    [](std::string_view /*text*/,
       const Limits& /*limits*/) -> absl::StatusOr<std::string> {
      return Invalid(
          "\"[B@\" starts the address of a Java array, which tells nothing of "
          "its bytes; print it with Arrays.toString");
    }};

const PastedForm kBareDecimals = {
    "a list of decimal numbers", ClaimsDecimals,
    [](std::string_view text, const Limits& /*limits*/) {
      return ReadNumbers(text, kBetweenNumbers, 10);
    }};

const PastedForm kShortHex = {
    "hex without leading zeros", ClaimsShortHex,
    [](std::string_view text, const Limits& /*limits*/) {
      return ReadNumbers(text, kBetweenHex, 16);
    }};

}  // namespace dynpb::internal
