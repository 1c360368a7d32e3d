// The text of a `bytes` value: base64, or hex where the options say so.

#ifndef DYNPB_SRC_JSON_SCAN_BYTES_TEXT_H_
#define DYNPB_SRC_JSON_SCAN_BYTES_TEXT_H_

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "dynpb/descriptor.h"
#include "src/json/scan/base64.h"
#include "src/json/scan/text_buffer.h"
#include "src/message/layout.h"

namespace dynpb::internal::json {

enum class BytesForm : bool { kBase64, kHex };

bool IsAmong(const FieldDescriptor& field,
             const std::vector<std::string>& names);

// `options` are either direction's.
template <typename Options>
BytesForm FormOf(const Field& field, const Options& options) {
  const std::vector<std::string>& names = options.hex_bytes_fields;
  return !names.empty() && IsAmong(*field.descriptor, names)
             ? BytesForm::kHex
             : BytesForm::kBase64;
}

// Writes `bytes` in quotes, and reserves the room for it. Returns null if
// `buffer` refuses.
char* WriteBytes(std::string_view bytes, BytesForm form, TextBuffer& buffer,
                 char* out);

// `out` has room for `text.size()` bytes. Returns the end, or null for invalid
// text.
char* DecodeBytes(std::string_view text, BytesForm form, char* out);

// How many bytes `text` stands for, if it is valid.
inline size_t DecodedSize(std::string_view text, BytesForm form) {
  return form == BytesForm::kHex ? text.size() / 2
                                 : WithoutPadding(text).size() * 3 / 4;
}

}  // namespace dynpb::internal::json

#endif  // DYNPB_SRC_JSON_SCAN_BYTES_TEXT_H_
