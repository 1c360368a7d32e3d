#include "src/protoscope/lexer.h"

#include <algorithm>

#include "src/base/status.h"
#include "src/protoscope/word.h"

namespace dynpb::internal {
namespace {

using Kind = ProtoscopeToken::Kind;

// Appends the byte that `digits` spell, if they spell one.
// As a string doubles, it holds its old bytes too.
constexpr size_t kGrowth = 3;

bool AppendByte(std::string_view digits, int base, std::string* bytes) {
  const std::optional<uint8_t> byte = ParseDigits<uint8_t>(digits, base);
  if (byte.has_value()) bytes->push_back(static_cast<char>(*byte));
  return byte.has_value();
}

}  // namespace

absl::Status ProtoscopeLexer::Next(ProtoscopeToken* token) {
  *token = {};
  DYNPB_RETURN_IF_ERROR(ReadLongForm(token));
  token->offset = at_;
  if (at_ == source_.size()) return absl::OkStatus();
  if (Consume("{")) {
    token->kind = Kind::kOpenBrace;
  } else if (Consume("!{")) {
    token->kind = Kind::kOpenGroup;
  } else if (Consume("}")) {
    token->kind = Kind::kCloseBrace;
  } else if (source_[at_] == '"') {
    token->kind = Kind::kBytes;
    return ReadString(&token->bytes);
  } else if (source_[at_] == '`') {
    token->kind = Kind::kBytes;
    return ReadHex(&token->bytes);
  } else if (absl::Status status = ParseProtoscopeWord(TakeWord(), token);
             !status.ok()) {
    return Locate(token->offset, status);
  }
  return absl::OkStatus();
}

absl::Status ProtoscopeLexer::Locate(size_t offset,
                                     const absl::Status& status) const {
  const std::string_view before = source_.substr(0, offset);
  const size_t line_start = before.rfind('\n') + 1;  // 0 if there is none.
  return At(Cat(std::count(before.begin(), before.end(), '\n') + 1, ":",
                offset - line_start + 1),
            status);
}

void ProtoscopeLexer::SkipBlanks() {
  while (true) {
    at_ = std::min(source_.find_first_not_of(" \t\r\n", at_), source_.size());
    if (!Consume("#")) return;
    at_ = std::min(source_.find('\n', at_), source_.size());
  }
}

bool ProtoscopeLexer::Consume(std::string_view text) {
  if (source_.substr(at_, text.size()) != text) return false;
  at_ += text.size();
  return true;
}

// Takes at least one character, so that a stray symbol becomes a bad word.
std::string_view ProtoscopeLexer::TakeWord() {
  const size_t start = at_;
  at_ = std::min(source_.find_first_of(" \t\r\n{}`\"#!", start + 1),
                 source_.size());
  return source_.substr(start, at_ - start);
}

// Also skips the blanks on both sides.
absl::Status ProtoscopeLexer::ReadLongForm(ProtoscopeToken* token) {
  constexpr std::string_view kPrefix = "long-form:";
  SkipBlanks();
  const size_t start = at_;
  if (source_.substr(start, kPrefix.size()) != kPrefix) return absl::OkStatus();
  token->long_form =
      ParseDigits<uint32_t>(TakeWord().substr(kPrefix.size()), 10);
  if (!token->long_form.has_value()) {
    return Locate(start, Invalid("long-form needs a count, as in long-form:2"));
  }
  SkipBlanks();
  return absl::OkStatus();
}

absl::Status ProtoscopeLexer::ReadString(std::string* bytes) {
  const size_t start = at_++;
  while (at_ < source_.size()) {
    if (Consume("\"")) return absl::OkStatus();
    if (!budget_.Allows(kGrowth * bytes->size()))
      return Locate(start, budget_.Exceeded());
    if (source_[at_] == '\\') {
      DYNPB_RETURN_IF_ERROR(ReadEscape(bytes));
    } else {
      bytes->push_back(source_[at_++]);
    }
  }
  return Locate(start, Invalid("this string is never closed"));
}

absl::Status ProtoscopeLexer::ReadEscape(std::string* bytes) {
  const size_t start = at_++;
  if (Consume("n")) {
    bytes->push_back('\n');
  } else if (Consume("\\") || Consume("\"")) {
    bytes->push_back(source_[at_ - 1]);
  } else if (Consume("x")) {
    const std::string_view digits = source_.substr(at_, 2);
    if (digits.size() < 2 || !AppendByte(digits, 16, bytes)) {
      return Locate(start, Invalid("\\x needs two hex digits"));
    }
    at_ += 2;
  } else {
    std::string_view digits = source_.substr(at_, 3);
    digits = digits.substr(0, digits.find_first_not_of("01234567"));
    if (!AppendByte(digits, 8, bytes)) {
      return Locate(start, Invalid(R"(bad escape: write \n, \", \\, \x00 to )"
                                   R"(\xff, or \0 to \377)"));
    }
    at_ += digits.size();
  }
  return absl::OkStatus();
}

absl::Status ProtoscopeLexer::ReadHex(std::string* bytes) {
  const size_t start = at_++;
  const size_t end = source_.find('`', at_);
  if (end == std::string_view::npos) {
    return Locate(start, Invalid("this hex literal is never closed"));
  }
  if (!budget_.Allows(kGrowth * ((end - at_) / 2)))
    return Locate(start, budget_.Exceeded());
  // An odd digit pairs with the closing backtick, and fails like any other.
  for (; at_ < end; at_ += 2) {
    if (!AppendByte(source_.substr(at_, 2), 16, bytes)) {
      return Locate(at_, Invalid("expected two hex digits"));
    }
  }
  ++at_;
  return absl::OkStatus();
}

}  // namespace dynpb::internal
