#include "src/json/print/restyle.h"

#include <algorithm>
#include <cstddef>

#include "src/json/scan/escape.h"

namespace dynpb::internal::json {
namespace {

constexpr int kMaxIndent = 16;

struct HtmlEscape {
  std::string_view character;
  std::string_view escape;
};
constexpr HtmlEscape kHtmlEscapes[] = {{"<", "\\u003c"},
                                       {">", "\\u003e"},
                                       {"&", "\\u0026"},
                                       {"\xe2\x80\xa8", "\\u2028"},
                                       {"\xe2\x80\xa9", "\\u2029"}};

// Each of these takes what it copies off the front of `json`.

inline char* Copy(size_t size, std::string_view& json, char* out) {
  out = WriteRaw({json.data(), size}, out);
  json.remove_prefix(size);
  return out;
}

inline char* CopyForHtml(std::string_view& json, char* out) {
  for (const auto& [character, escape] : kHtmlEscapes) {
    if (json[0] != character[0] ||
        json.substr(0, character.size()) != character) {
      continue;
    }
    json.remove_prefix(character.size());
    return WriteRaw(escape, out);
  }
  return Copy(1, json, out);
}

char* CopyString(std::string_view& json, bool html_safe, TextBuffer& buffer,
                 char* out) {
  out = Copy(1, json, out);
  while (json[0] != '"') {
    if (!buffer.Reserve(out, kMaxEscapeSize)) return nullptr;
    if (json[0] == '\\') {
      out = Copy(2, json, out);
    } else {
      out = html_safe ? CopyForHtml(json, out) : Copy(1, json, out);
    }
  }
  return Copy(1, json, out);
}

char* NewLine(size_t margin, char* out) {
  *out++ = '\n';
  return std::fill_n(out, margin, ' ');
}

bool IsCloser(char c) { return c == '}' || c == ']'; }

// Copies a character that is outside strings, with the white space around it.
char* CopyIndented(std::string_view& json, size_t indent, size_t& margin,
                   char* out) {
  const char c = json[0];
  if (c == '{' || c == '[') {
    if (IsCloser(json[1])) return Copy(2, json, out);
    return NewLine(margin += indent, Copy(1, json, out));
  }
  if (IsCloser(c)) return Copy(1, json, NewLine(margin -= indent, out));
  out = Copy(1, json, out);
  if (c == ',') return NewLine(margin, out);
  return c == ':' ? WriteRaw(" ", out) : out;
}

}  // namespace

char* Restyle(std::string_view json, const JsonPrintOptions& options,
              TextBuffer& buffer, char* out) {
  const auto indent =
      static_cast<size_t>(std::clamp(options.indent, 0, kMaxIndent));
  size_t margin = 0;
  while (!json.empty() && out != nullptr && buffer.Reserve(out, margin)) {
    if (json[0] == '"') {
      out = CopyString(json, options.html_safe, buffer, out);
    } else if (indent > 0) {
      out = CopyIndented(json, indent, margin, out);
    } else {
      out = Copy(1, json, out);
    }
  }
  return out;
}

}  // namespace dynpb::internal::json
