#include "src/protoscope/word.h"

#include <algorithm>
#include <cstdint>
#include <iterator>
#include <limits>

#include "absl/base/casts.h"
#include "absl/strings/ascii.h"
#include "absl/strings/charconv.h"
#include "src/base/status.h"

namespace dynpb::internal {
namespace {

using Kind = ProtoscopeToken::Kind;

bool Eat(std::string_view prefix, std::string_view* text) {
  if (text->substr(0, prefix.size()) != prefix) return false;
  text->remove_prefix(prefix.size());
  return true;
}

std::string_view TakeDigits(bool hex, std::string_view* text) {
  const auto is_digit = hex ? absl::ascii_isxdigit : absl::ascii_isdigit;
  const std::string_view digits = text->substr(
      0, static_cast<size_t>(
             std::find_if_not(text->begin(), text->end(), is_digit) -
             text->begin()));
  text->remove_prefix(digits.size());
  return digits;
}

// A word that starts like a number, cut into its parts.
struct Numeral {
  bool negative = false;
  bool hex = false;
  bool is_float = false;
  std::string_view digits;  // With a float's fraction and exponent.
  std::string_view suffix;
};

std::optional<Numeral> SplitNumeral(std::string_view word) {
  Numeral numeral;
  numeral.negative = Eat("-", &word);
  numeral.hex = Eat("0x", &word);
  const std::string_view start = word;
  if (TakeDigits(numeral.hex, &word).empty()) return std::nullopt;
  numeral.is_float = Eat(".", &word);
  if (numeral.is_float) {
    if (TakeDigits(numeral.hex, &word).empty()) return std::nullopt;
    if (Eat(numeral.hex ? "p" : "e", &word) ||
        Eat(numeral.hex ? "P" : "E", &word)) {
      Eat("-", &word);
      if (TakeDigits(/*hex=*/false, &word).empty()) return std::nullopt;
    }
  }
  numeral.digits = start.substr(0, start.size() - word.size());
  numeral.suffix = word;
  return numeral;
}

absl::Status UnknownWord(std::string_view word) {
  return Invalid("unknown word ", Quoted(word));
}

absl::Status TooWide(std::string_view word, int bits) {
  return Invalid(Quoted(word), " does not fit in ", bits, " bits");
}

void SetFloat(float value, ProtoscopeToken* token) {
  token->kind = Kind::kFixed32;
  token->value = absl::bit_cast<uint32_t>(value);
}
void SetFloat(double value, ProtoscopeToken* token) {
  token->kind = Kind::kFixed64;
  token->value = absl::bit_cast<uint64_t>(value);
}

template <typename Float>
absl::Status ParseFloat(std::string_view word, const Numeral& numeral,
                        ProtoscopeToken* token) {
  Float value = 0;
  const absl::from_chars_result result = absl::from_chars(
      numeral.digits.data(), numeral.digits.data() + numeral.digits.size(),
      value,
      numeral.hex ? absl::chars_format::hex : absl::chars_format::general);
  // An underflow is reported in the same way, but rounds to zero.
  if (result.ec != std::errc() && value != 0) {
    return TooWide(word, 8 * sizeof(Float));
  }
  SetFloat(numeral.negative ? -value : value, token);
  return absl::OkStatus();
}

// `type` is what follows the colon. The field number is in `token`.
absl::Status ParseTag(std::string_view word, std::string_view type,
                      ProtoscopeToken* token) {
  const int64_t lost_bits = static_cast<int64_t>(token->value) >> 61;
  if (lost_bits != 0 && lost_bits != -1) return TooWide(word, 64);
  token->kind = Kind::kTag;
  if (type.empty()) return absl::OkStatus();
  const auto* named =
      std::find(std::begin(kWireTypeWords), std::end(kWireTypeWords), type);
  token->wire_type = named != std::end(kWireTypeWords)
                         ? static_cast<uint8_t>(named - kWireTypeWords)
                         : ParseDigits<uint8_t>(type, 10);
  if (token->wire_type.has_value() && *token->wire_type <= 7) {
    return absl::OkStatus();
  }
  return Invalid(
      Quoted(type),
      " is no wire type: write VARINT, I64, LEN, SGROUP, EGROUP, I32 "
      "or 0 to 7, or put a space before a value");
}

absl::Status ParseInteger(std::string_view word, const Numeral& numeral,
                          ProtoscopeToken* token) {
  std::string_view suffix = numeral.suffix;
  const int bits = suffix == "i32" ? 32 : 64;
  const uint64_t most =
      numeral.negative ? uint64_t{1} << (bits - 1) : UINT64_MAX >> (64 - bits);
  const std::optional<uint64_t> magnitude =
      ParseDigits<uint64_t>(numeral.digits, numeral.hex ? 16 : 10);
  if (!magnitude.has_value() || *magnitude > most) return TooWide(word, bits);
  token->value = numeral.negative ? 0 - *magnitude : *magnitude;

  if (suffix == "i32" || suffix == "i64") {
    token->kind = bits == 32 ? Kind::kFixed32 : Kind::kFixed64;
    return absl::OkStatus();
  }
  token->zigzag = Eat("z", &suffix);
  if (Eat(":", &suffix)) return ParseTag(word, suffix, token);
  token->kind = Kind::kVarint;
  return suffix.empty() ? absl::OkStatus() : UnknownWord(word);
}

bool ParseKeyword(std::string_view word, ProtoscopeToken* token) {
  if (word == "true" || word == "false") {
    token->kind = Kind::kBytes;
    token->bytes.push_back(word == "true" ? '\1' : '\0');
    return true;
  }
  const float infinity = std::numeric_limits<float>::infinity();
  const float value = Eat("-", &word) ? -infinity : infinity;
  if (word == "inf32") SetFloat(value, token);
  if (word == "inf64") SetFloat(static_cast<double>(value), token);
  return word == "inf32" || word == "inf64";
}

}  // namespace

absl::Status ParseProtoscopeWord(std::string_view word,
                                 ProtoscopeToken* token) {
  if (ParseKeyword(word, token)) return absl::OkStatus();
  const std::optional<Numeral> numeral = SplitNumeral(word);
  if (!numeral.has_value()) return UnknownWord(word);
  if (!numeral->is_float) return ParseInteger(word, *numeral, token);
  if (numeral->suffix == "i32") return ParseFloat<float>(word, *numeral, token);
  if (numeral->suffix.empty() || numeral->suffix == "i64") {
    return ParseFloat<double>(word, *numeral, token);
  }
  return UnknownWord(word);
}

}  // namespace dynpb::internal
