// Reads JSON's own values from tokens: strings, numbers, objects and arrays.
// It knows no schema.

#ifndef DYNPB_SRC_JSON_PARSE_READER_H_
#define DYNPB_SRC_JSON_PARSE_READER_H_

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "absl/base/attributes.h"
#include "absl/base/optimization.h"
#include "absl/status/status.h"
#include "dynpb/descriptor.h"
#include "src/json/parse/locate.h"
#include "src/json/parse/tokens.h"
#include "src/json/scan/bytes_text.h"
#include "src/json/scan/padded_text.h"
#include "src/json/scan/read_number.h"
#include "src/message/arena_budget.h"

namespace dynpb::internal::json {

// Each function takes the tokens that it reads. One that returns false has set
// `fault()`, and the reader is of no further use. Strings point into the text,
// or into the budget's arena if they had to be decoded.
class Reader {
 public:
  explicit Reader(ArenaBudget& budget) : budget_(budget) {}

  TokenCursor& tokens() { return tokens_; }
  const JsonFault& fault() const { return fault_; }

  // Calls `read_member`, which starts with `ReadKey`, for each member.
  template <typename Function>
  bool ReadObject(Function&& read_member) {
    return ReadSequence('{', '}', read_member);
  }
  template <typename Function>
  bool ReadArray(Function&& read_element) {
    return ReadSequence('[', ']', read_element);
  }

  // Takes the colon too.
  bool ReadKey(std::string_view* key) {
    return AtKey() && ReadString(key) && ReadColon();
  }
  bool AtKey() { return tokens_.Peek() == '"' || Expected("a key in quotes"); }
  bool ReadColon() { return tokens_.TakeIf(':') || Expected("\":\""); }

  bool ReadString(std::string_view* out) {
    if (ABSL_PREDICT_FALSE(tokens_.Peek() != '"')) return Expected("a string");
    const char* text = tokens_.position() + 1;
    const char* stop = FindStringStop(text);
    if (ABSL_PREDICT_FALSE(*stop != '"')) return Decode(stop, out);
    *out = Between(text, stop);
    tokens_.SkipTo(stop + 1);
    return true;
  }

  bool ReadBytes(BytesForm form, std::string_view* out);

  bool ReadBool(bool* out) {
    *out = tokens_.TakeIf("true");
    return *out || tokens_.TakeIf("false") || Expected("true or false");
  }

  // A number may be in quotes. `type` is only named in errors.
  template <typename T>
  bool ReadInteger(FieldType type, T* out) {
    const char* end = ScanInteger(tokens_.position(), out);
    if (ABSL_PREDICT_FALSE(end == nullptr || !tokens_.EndsRun(end))) {
      return ReadAnyInteger(type, out);
    }
    tokens_.SkipTo(end);
    return true;
  }
  template <typename T>
  bool ReadFloat(FieldType type, T* out);

  // Checks a value's syntax. It may hold `levels` arrays or objects, one inside
  // another. `max_depth` is only named in errors.
  bool SkipValue(int levels, int max_depth);

  // Whether the arena may hand out `size` more bytes.
  bool Afford(size_t size) {
    return ABSL_PREDICT_TRUE(budget_.Afford(size)) || PastBudget();
  }

  // Each returns false.
  ABSL_ATTRIBUTE_COLD bool Fail(size_t offset, absl::Status why);
  ABSL_ATTRIBUTE_COLD bool Expected(std::string_view what);

 private:
  template <typename Function>
  ABSL_ATTRIBUTE_ALWAYS_INLINE bool ReadSequence(char opener, char closer,
                                                 Function& read_one) {
    const bool is_array = opener == '[';
    if (!tokens_.TakeIf(opener)) {
      return Expected(is_array ? "an array" : "an object");
    }
    if (tokens_.TakeIf(closer)) return true;
    do {
      if (ABSL_PREDICT_FALSE(!read_one())) return false;
    } while (tokens_.TakeIf(','));
    return tokens_.TakeIf(closer) ||
           Expected(is_array ? R"("," or "]")" : R"("," or "}")");
  }

  // For a string that is not closed at its first `stop`.
  bool Decode(const char* stop, std::string_view* out);
  template <typename T>
  bool ReadAnyInteger(FieldType type, T* out);
  ABSL_ATTRIBUTE_COLD bool PastBudget();
  bool ReadNumberText(std::string_view* text);
  bool BadNumber(TokenCursor at, NumberFault fault, FieldType type,
                 std::string_view expected);

  TokenCursor tokens_;
  ArenaBudget& budget_;
  JsonFault fault_;
};

}  // namespace dynpb::internal::json

#endif  // DYNPB_SRC_JSON_PARSE_READER_H_
