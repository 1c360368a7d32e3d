// The tokens of one `.proto` file, as its parser takes them.

#ifndef DYNPB_SRC_COMPILER_PARSE_TOKEN_READER_H_
#define DYNPB_SRC_COMPILER_PARSE_TOKEN_READER_H_

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "absl/base/attributes.h"
#include "absl/types/span.h"
#include "src/descriptor/diagnostics.h"
#include "src/descriptor/storage.h"
#include "src/text/tokenizer.h"

namespace dynpb::internal {

// A function that returns false has reported an error. The views that it gives
// are of the source or of the scratch storage.
class TokenReader : public Tokenizer {
 public:
  TokenReader(std::string_view source, Storage* scratch,
              Diagnostics* diagnostics)
      : Tokenizer(source, Dialect::kProto),
        scratch_(*scratch),
        diagnostics_(*diagnostics) {}

  Diagnostics& diagnostics() const { return diagnostics_; }

  // These charge the load's budget. Where it refuses, there is an error, and
  // the result is empty or null.
  std::string_view Intern(std::string_view text) {
    if (!diagnostics_.Charge({at()}, text.size())) return {};
    return scratch_.Copy(text).view();
  }
  template <typename T>
  absl::Span<const T> Intern(const std::vector<T>& values) {
    if (!diagnostics_.Charge({at()}, values.size() * sizeof(T))) return {};
    return scratch_.CopyArray(values);
  }
  template <typename T>
  T* Append(std::vector<T>* list) {
    return diagnostics_.Append({at()}, list);
  }

  // Whether there is nothing more to read, or no point in it.
  bool stopped() const { return done() || diagnostics_.full(); }

  ABSL_ATTRIBUTE_COLD bool Fail(const char* at, std::string_view message);
  // Reports that the current token is not `what`, or that it is no token.
  ABSL_ATTRIBUTE_COLD bool Expected(std::string_view what);

  bool Expect(char symbol);
  bool Expect(std::string_view keyword);
  // `what` is for the error, such as "a field name".
  bool Identifier(std::string_view what, std::string_view* name);
  // Identifiers joined by dots.
  bool DottedName(std::string_view what, std::string_view* name);
  // The same, with perhaps a leading dot.
  bool Reference(std::string_view what, std::string_view* name);
  // Adjacent strings, joined.
  bool String(std::string_view what, std::string_view* value);
  bool Integer(std::string_view what, int32_t lowest, int32_t highest,
               int32_t* value);

  // Reads `{`, calls `statement` until `}`, and skips each one that fails.
  template <typename Statement>
  bool Block(Statement statement) {
    if (!Expect('{')) return false;
    while (!TryConsume('}')) {
      if (stopped()) return Expected("\"}\"");
      if (!statement()) SkipStatement();
    }
    return true;
  }

  // Goes past the next `;` or block, or up to the `}` of the current block.
  void SkipStatement();
  // Goes from a `{` to its `}`, which becomes the current token.
  bool SkipToClosingBrace();

 private:
  bool JoinNames(const char* begin, std::string_view what,
                 std::string_view* name);

  Storage& scratch_;
  Diagnostics& diagnostics_;
  // Every open block would otherwise report the same end.
  bool reported_end_ = false;
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_COMPILER_PARSE_TOKEN_READER_H_
