#include "src/json/parse/reader.h"

#include <limits>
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
  // On AArch64 a token may end within a character that is not ASCII.
  if (at.text().substr(at.offset(), 3) == "\xef\xbb\xbf") {
    return "a byte order mark";
  }
  const bool is_value =
      token == "null" || token == "true" || token == "false" ||
      (token.size() <= kLongestNumberShown && IsNumber(token));
  return is_value ? std::string(token) : Quoted(token);
}

template <typename T>
bool ReadNonFinite(std::string_view text, T* out) {
  using Limits = std::numeric_limits<T>;
  if (text == "NaN") {
    *out = Limits::quiet_NaN();
  } else if (text == "Infinity" || text == "-Infinity") {
    *out = text[0] == '-' ? -Limits::infinity() : Limits::infinity();
  } else {
    return false;
  }
  return true;
}

}  // namespace

bool Reader::Decode(std::string_view* text) {
  char* memory = arena_.Allocate(text->size());
  const Unescaped result = Unescape(*text, memory);
  if (result.fault != nullptr) {
    return Fail(tokens_.offset() + 1 + result.size, Invalid(result.fault));
  }
  *text = {memory, result.size};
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
  char* memory = arena_.Allocate(text.size());
  const char* end = DecodeBytes(text, form, memory);
  if (end == nullptr) {
    return Fail(offset, Invalid(Quoted(text), " is not ",
                                form == BytesForm::kHex ? "hex" : "base64"));
  }
  *out = {memory, static_cast<size_t>(end - memory)};
  arena_.ShrinkLast(memory, out->size());
  return true;
}

inline bool Reader::ReadNumberText(std::string_view* text) {
  if (tokens_.Peek() == '"') return ReadString(text);
  *text = tokens_.Token();
  if (!tokens_.at_end()) tokens_.Skip();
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
  tokens_.Skip();
  return true;
}

bool Reader::Fail(size_t offset, absl::Status why) {
  fault_ = {offset, std::move(why)};
  return false;
}

bool Reader::Expected(std::string_view what) {
  return Fail(tokens_.offset(),
              Invalid("expected ", what, ", got ", Describe(tokens_)));
}

}  // namespace dynpb::internal::json
