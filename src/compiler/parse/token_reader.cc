#include "src/compiler/parse/token_reader.h"

#include <cstddef>

#include "src/base/status.h"

namespace dynpb::internal {

bool TokenReader::Fail(const char* at, std::string_view message) {
  diagnostics_.Error({at}, message);
  return false;
}

bool TokenReader::Expected(std::string_view what) {
  if (reported_end_) return false;
  reported_end_ = done();
  if (Is(TokenKind::kError)) return Fail(at(), error());
  return Fail(at(), Cat("expected ", what, ", not ", Describe(current())));
}

bool TokenReader::Expect(char symbol) {
  return TryConsume(symbol) || Expected(Quoted({&symbol, 1}));
}

bool TokenReader::Expect(std::string_view keyword) {
  return TryConsume(keyword) || Expected(Quoted(keyword));
}

bool TokenReader::Identifier(std::string_view what, std::string_view* name) {
  *name = current().text;
  return TryConsume(TokenKind::kIdentifier) || Expected(what);
}

// `begin` is at the first name, or at a dot that has been read.
bool TokenReader::JoinNames(const char* begin, std::string_view what,
                            std::string_view* name) {
  size_t size = begin == at() ? 0 : 1;
  std::string_view last;
  while (Identifier(what, &last)) {
    size += last.size();
    if (TryConsume('.')) {
      ++size;
      continue;
    }
    *name = {begin, static_cast<size_t>(last.data() + last.size() - begin)};
    if (name->size() == size) return true;
    // There are spaces or comments among the parts.
    std::string joined;
    for (Tokenizer parts(*name, Dialect::kProto); !parts.done(); parts.Next()) {
      joined += parts.current().text;
    }
    *name = Intern(joined);
    return true;
  }
  return false;
}

bool TokenReader::DottedName(std::string_view what, std::string_view* name) {
  return JoinNames(at(), what, name);
}

bool TokenReader::Reference(std::string_view what, std::string_view* name) {
  const char* const begin = at();
  TryConsume('.');
  return JoinNames(begin, what, name);
}

bool TokenReader::String(std::string_view what, std::string_view* value) {
  const Token first = current();
  if (!TryConsume(TokenKind::kString)) return Expected(what);
  if (!first.has_escapes && !Is(TokenKind::kString)) {
    *value = first.contents();
    return true;
  }
  // A string that grows holds up to three times its size.
  size_t borrowed = 0;
  std::string joined;
  for (Token part = first;; part = current(), Next()) {
    if (!diagnostics_.Borrow({part.text.data()}, 3 * part.text.size())) {
      return false;
    }
    borrowed += 3 * part.text.size();
    AppendStringValue(part, &joined);
    if (!Is(TokenKind::kString)) break;
  }
  diagnostics_.Return(borrowed);
  *value = Intern(joined);
  return true;
}

bool TokenReader::Integer(std::string_view what, int32_t lowest,
                          int32_t highest, int32_t* value) {
  const char* const begin = at();
  const bool negative = lowest < 0 && TryConsume('-');
  if (!Is(TokenKind::kInteger)) return Expected(what);
  const uint64_t magnitude = IntegerValue(current().text).value_or(UINT64_MAX);
  if (magnitude >
      static_cast<uint64_t>(negative ? -int64_t{lowest} : highest)) {
    return Fail(begin, Cat("this is out of range for ", what));
  }
  *value = static_cast<int32_t>(negative ? 0 - magnitude : magnitude);
  Next();
  return true;
}

void TokenReader::SkipStatement() {
  while (!done() && !Is('}') && !TryConsume(';')) {
    if (Is('{')) {
      if (SkipToClosingBrace()) Next();
      return;
    }
    Next();
  }
}

bool TokenReader::SkipToClosingBrace() {
  for (size_t depth = 0; !done(); Next()) {
    if (Is('{')) ++depth;
    if (Is('}') && --depth == 0) return true;
  }
  return Expected("\"}\"");
}

}  // namespace dynpb::internal
