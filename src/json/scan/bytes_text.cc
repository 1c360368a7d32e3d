#include "src/json/scan/bytes_text.h"

#include <algorithm>
#include <cstdint>

#include "src/json/scan/escape.h"

namespace dynpb::internal::json {
namespace {

char* EncodeHex(std::string_view bytes, char* out) {
  for (const char byte : bytes) {
    *out++ = kHexDigits[static_cast<uint8_t>(byte) >> 4];
    *out++ = kHexDigits[byte & 15];
  }
  return out;
}

char* DecodeHex(std::string_view text, char* out) {
  if (text.size() % 2 != 0) return nullptr;
  for (size_t i = 0; i < text.size(); i += 2) {
    const int high = HexValue(text[i]);
    const int low = HexValue(text[i + 1]);
    if ((high | low) < 0) return nullptr;
    *out++ = static_cast<char>(high << 4 | low);
  }
  return out;
}

}  // namespace

bool IsAmong(const FieldDescriptor& field,
             const std::vector<std::string>& names) {
  return std::any_of(names.begin(), names.end(), [&](std::string_view name) {
    return name == field.name() || name == field.full_name();
  });
}

char* WriteBytes(std::string_view bytes, BytesForm form, TextBuffer& buffer,
                 char* out) {
  const bool hex = form == BytesForm::kHex;
  const size_t size = hex ? 2 * bytes.size() : Base64Size(bytes.size());
  if (size > buffer.max_size() || !buffer.Reserve(out, size)) return nullptr;
  *out++ = '"';
  out = hex ? EncodeHex(bytes, out) : EncodeBase64(bytes, out);
  *out++ = '"';
  return out;
}

char* DecodeBytes(std::string_view text, BytesForm form, char* out) {
  return form == BytesForm::kHex ? DecodeHex(text, out)
                                 : DecodeBase64(text, out);
}

}  // namespace dynpb::internal::json
