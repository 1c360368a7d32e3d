#include "src/json/parse/reader.h"

#include <string>
#include <utility>

#include "src/base/limit_errors.h"
#include "src/base/status.h"
#include "src/json/scan/escape.h"

namespace dynpb::internal::json {
namespace {

// What an error calls the token.
std::string Describe(const TokenCursor& at) {
  constexpr size_t kLongestNumberShown = 40;
  if (at.at_end()) return "the end of the input";
  const std::string_view token = at.Token();
  if (token[0] == '{') return "an object";
  if (token[0] == '[') return "an array";
  if (token[0] == '"') return Cat("the string ", Quoted(at.RawString()));
  if (token.substr(0, 3) == "\xef\xbb\xbf") {
    return "a byte order mark";
  }
  const bool is_value =
      token == "null" || token == "true" || token == "false" ||
      (token.size() <= kLongestNumberShown && IsNumber(token));
  return is_value ? std::string(token) : Quoted(token);
}

}  // namespace

bool Reader::Decode(const char* stop, std::string_view* out) {
  const char* end = FindStringEnd(stop);
  // `FindLexicalFault` will say more.
  if (end == nullptr) return Fail(tokens_.offset(), Invalid("invalid string"));
  const std::string_view text = Between(tokens_.position() + 1, end);
  if (!Afford(text.size())) return false;
  char* memory = budget_.arena().Allocate(text.size());
  const Unescaped result = Unescape(text, memory);
  if (result.fault != nullptr) {
    return Fail(tokens_.offset() + 1 + result.size, Invalid(result.fault));
  }
  *out = {memory, result.size};
  tokens_.SkipTo(end + 1);
  return true;
}

bool Reader::ReadBytes(BytesForm form, std::string_view* out) {
  const size_t offset = tokens_.offset();
  std::string_view text;
  if (!ReadString(&text)) return false;
  if (text.empty()) {
    *out = text;
    return true;
  }
  if (!Afford(text.size())) return false;
  char* memory = budget_.arena().Allocate(text.size());
  const char* end = DecodeBytes(text, form, memory);
  if (end == nullptr) {
    return Fail(offset, Invalid(Quoted(text), " is not ",
                                form == BytesForm::kHex ? "hex" : "base64"));
  }
  *out = {memory, static_cast<size_t>(end - memory)};
  budget_.arena().ShrinkLast(memory, out->size());
  return true;
}

inline bool Reader::ReadNumberText(std::string_view* text) {
  if (tokens_.Peek() == '"') return ReadString(text);
  const char* start = tokens_.position();
  const char* end = FindNumberEnd(start);
  *text = end != start && tokens_.EndsRun(end) ? Between(start, end)
                                               : tokens_.Token();
  tokens_.SkipTo(start + text->size());
  return true;
}

template <typename T>
bool Reader::ReadAnyInteger(FieldType type, T* out) {
  const TokenCursor start = tokens_;
  std::string_view text;
  if (!ReadNumberText(&text)) return false;
  Integer integer;
  NumberFault fault = ParseInteger(text, &integer);
  if (fault == NumberFault::kNone && !integer.To(out)) {
    fault = NumberFault::kOutOfRange;
  }
  return fault == NumberFault::kNone ||
         BadNumber(start, fault, type, "an integer");
}
template bool Reader::ReadAnyInteger(FieldType, int32_t*);
template bool Reader::ReadAnyInteger(FieldType, int64_t*);
template bool Reader::ReadAnyInteger(FieldType, uint32_t*);
template bool Reader::ReadAnyInteger(FieldType, uint64_t*);

template <typename T>
bool Reader::ReadFloat(FieldType type, T* out) {
  const TokenCursor start = tokens_;
  std::string_view text;
  if (!ReadNumberText(&text)) return false;
  const NumberFault fault = ParseFloat(text, out);
  return fault == NumberFault::kNone ||
         (start.Peek() == '"' && ReadNonFinite(text, out)) ||
         BadNumber(start, fault, type, "a number");
}
template bool Reader::ReadFloat(FieldType, float*);
template bool Reader::ReadFloat(FieldType, double*);

bool Reader::BadNumber(TokenCursor at, NumberFault fault, FieldType type,
                       std::string_view expected) {
  tokens_ = at;
  if (fault != NumberFault::kOutOfRange) return Expected(expected);
  return Fail(at.offset(), Invalid(Describe(at), " is out of range for ",
                                   FieldTypeName(type)));
}

bool Reader::SkipValue(int levels, int max_depth) {
  std::string_view text;
  const char first = tokens_.Peek();
  if (first == '"') return ReadString(&text);
  if (first == '{' || first == '[') {
    if (levels <= 0) return Fail(tokens_.offset(), TooDeep(max_depth));
    const auto skip = [&] { return SkipValue(levels - 1, max_depth); };
    return first == '[' ? ReadArray(skip)
                        : ReadObject([&] { return ReadKey(&text) && skip(); });
  }
  text = tokens_.Token();
  if (text != "null" && text != "true" && text != "false" && !IsNumber(text)) {
    return Expected("a value");
  }
  tokens_.SkipTo(text.data() + text.size());
  return true;
}

bool Reader::Fail(size_t offset, absl::Status why) {
  fault_ = {offset, std::move(why)};
  return false;
}

bool Reader::PastBudget() {
  return Fail(tokens_.offset(), budget_.budget().Exceeded());
}

bool Reader::Expected(std::string_view what) {
  return Fail(tokens_.offset(),
              Invalid("expected ", what, ", got ", Describe(tokens_)));
}

}  // namespace dynpb::internal::json
