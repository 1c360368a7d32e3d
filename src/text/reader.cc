#include "src/text/reader.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "src/base/limit_errors.h"
#include "src/base/status.h"
#include "src/text/names.h"

namespace dynpb::internal {
namespace {

std::optional<double> NamedFloat(std::string_view word) {
  const auto is = [&](const char* name) {
    return absl::EqualsIgnoreCase(ToAbsl(word), name);
  };
  if (is("inf") || is("infinity")) {
    return std::numeric_limits<double>::infinity();
  }
  if (is("nan")) return std::numeric_limits<double>::quiet_NaN();
  return std::nullopt;
}

// Calls `use` with each character of a bracketed name, and returns its end.
template <typename Use>
const char* ScanName(const char* p, const char* end, Use use) {
  for (; p != end; ++p) {
    if (*p == '#') {
      p = std::find(p, end, '\n') - 1;
    } else if (IsUrlCharacter(*p)) {
      use(*p);
    } else if (!absl::ascii_isspace(*p)) {
      break;
    }
  }
  return p;
}

}  // namespace

bool TextReader::Read(bool* value) {
  if (tokens_.Is(TokenKind::kInteger)) {
    uint64_t bits = 0;
    if (!ReadInteger(0, 1, &bits)) return false;
    *value = bits != 0;
    return true;
  }
  *value = tokens_.Is("true") || tokens_.Is("True") || tokens_.Is("t");
  if (!*value && !tokens_.Is("false") && !tokens_.Is("False") &&
      !tokens_.Is("f")) {
    return Expected("true or false");
  }
  tokens_.Next();
  return true;
}

bool TextReader::Read(double* value) {
  const bool negative = tokens_.TryConsume('-');
  const std::string_view text = tokens_.current().text;
  const std::optional<double> magnitude =
      tokens_.Is(TokenKind::kFloat) ||
              (tokens_.Is(TokenKind::kInteger) && IsDecimal(text))
          ? FloatValue(text)
          : NamedFloat(text);
  if (!magnitude) return Expected("a decimal number");
  *value = negative ? -*magnitude : *magnitude;
  tokens_.Next();
  return true;
}

bool TextReader::Read(float* value) {
  double wide = 0;
  if (!Read(&wide)) return false;
  // Halfway from the largest float to the next power of two. A cast rounds it
  // to infinity, and protoc rounds it down.
  constexpr double kHalfway = 0x1.ffffffp127;
  *value = static_cast<float>(
      std::abs(wide) == kHalfway ? std::nextafter(wide, 0.0) : wide);
  return true;
}

bool TextReader::ReadInteger(int64_t min, uint64_t max, uint64_t* bits) {
  const char* const at = tokens_.at();
  const bool negative = min < 0 && tokens_.TryConsume('-');
  if (!tokens_.Is(TokenKind::kInteger)) {
    return Expected(min < 0 ? "an integer" : "an integer without a sign");
  }
  const std::optional<uint64_t> value = IntegerValue(tokens_.current().text);
  if (!value || *value > (negative ? 0 - static_cast<uint64_t>(min) : max)) {
    return Fail(at, Invalid("integer out of range: it must be from ", min,
                            " to ", max));
  }
  *bits = negative ? 0 - *value : *value;
  tokens_.Next();
  return true;
}

bool TextReader::Read(std::string_view* value) {
  if (!tokens_.Is(TokenKind::kString)) return Expected("a string in quotes");
  const Token first = tokens_.current();
  tokens_.Next();
  size_t most = first.contents().size();
  for (Tokenizer ahead = tokens_; ahead.Is(TokenKind::kString); ahead.Next()) {
    most += ahead.current().contents().size();
  }
  if (!Afford(first.text.data(), most)) return false;
  Arena& arena = memory_->arena();
  // An empty allocation has no address.
  char* const begin = arena.Allocate(std::max<size_t>(most, 1));
  char* end = CopyStringValue(first, begin);
  for (; tokens_.Is(TokenKind::kString); tokens_.Next()) {
    end = CopyStringValue(tokens_.current(), end);
  }
  *value = {begin, static_cast<size_t>(end - begin)};
  arena.ShrinkLast(begin, value->size());
  return true;
}

bool TextReader::ReadBracketedName(std::string_view* name) {
  const char* const at = tokens_.at();
  size_t size = 0;
  const char* const end = ScanName(at + 1, end_, [&size](char) { ++size; });
  *name = {at + 1, size};
  if (at + 1 + size != end) {
    if (!Afford(at, size)) return false;
    char* next = memory_->arena().Allocate(size);
    *name = {next, size};
    ScanName(at + 1, end_, [&next](char c) { *next++ = c; });
  }
  tokens_.Seek(end);
  if (!Expect(']')) return false;
  if (IsFullName(*name) || IsTypeUrl(*name)) return true;
  return Fail(at, Invalid(Quoted(*name),
                          " is neither an extension's name nor a type URL"));
}

bool TextReader::ReadField(absl::FunctionRef<bool()> read) {
  if (!read()) return false;
  if (!tokens_.TryConsume(';')) tokens_.TryConsume(',');
  return true;
}

bool TextReader::ReadFields(absl::FunctionRef<bool()> read) {
  while (!tokens_.Is(TokenKind::kEnd)) {
    if (!ReadField(read)) return false;
  }
  return true;
}

bool TextReader::ReadMessage(absl::FunctionRef<bool()> read) {
  if (!IsAtMessage()) return Expected("\"{\"");
  if (!MayOpen(tokens_.at(), 1)) return false;
  const char closer = tokens_.Is('{') ? '}' : '>';
  tokens_.Next();
  ++depth_;
  while (!tokens_.Is('}') && !tokens_.Is('>') && !tokens_.done()) {
    if (!ReadField(read)) return false;
  }
  --depth_;
  return Expect(closer);
}

bool TextReader::ReadList(absl::FunctionRef<bool()> read) {
  tokens_.Next();
  if (tokens_.TryConsume(']')) return true;
  do {
    if (!read()) return false;
  } while (tokens_.TryConsume(','));
  return tokens_.TryConsume(']') || Expected(R"("," or "]")");
}

bool TextReader::SkipValue() {
  const bool after_colon = tokens_.TryConsume(':');
  const auto skip = [&] { return SkipElement(after_colon); };
  return tokens_.Is('[') ? ReadList(skip) : skip();
}

bool TextReader::SkipElement(bool after_colon) {
  if (IsAtMessage()) return ReadMessage([&] { return SkipField(); });
  if (!after_colon) return Expected(R"(":" or "{")");
  if (tokens_.TryConsume(TokenKind::kString)) {
    while (tokens_.TryConsume(TokenKind::kString)) continue;
    return true;
  }
  const bool negative = tokens_.TryConsume('-');
  const bool is_word = negative ? NamedFloat(tokens_.current().text).has_value()
                                : tokens_.Is(TokenKind::kIdentifier);
  return is_word
             ? tokens_.TryConsume(TokenKind::kIdentifier)
             : tokens_.TryConsume(TokenKind::kInteger) ||
                   tokens_.TryConsume(TokenKind::kFloat) || Expected("a value");
}

bool TextReader::SkipField() {
  if (std::string_view name; tokens_.Is('[')) {
    return ReadBracketedName(&name) && SkipValue();
  }
  // A number is how an unknown field is printed.
  return tokens_.TryConsume(TokenKind::kIdentifier) ||
                 tokens_.TryConsume(TokenKind::kInteger)
             ? SkipValue()
             : Expected("a field's name");
}

bool TextReader::MayOpen(const char* at, int levels) {
  return depth_ + levels <= max_depth_ || Fail(at, TooDeep(max_depth_));
}

bool TextReader::PastBudget(const char* at) {
  return Fail(at, memory_->budget().Exceeded());
}

bool TextReader::Expect(char symbol) {
  return tokens_.TryConsume(symbol) || Expected(Quoted({&symbol, 1}));
}

bool TextReader::Expected(std::string_view what) {
  return Fail(tokens_.at(), tokens_.Is(TokenKind::kError)
                                ? Invalid(tokens_.error())
                                : Invalid("expected ", what, ", found ",
                                          Describe(tokens_.current())));
}

bool TextReader::Fail(const char* at, absl::Status status) {
  fault_ = at;
  status_ = std::move(status);
  return false;
}

}  // namespace dynpb::internal
