#include "src/text/text_file.h"

#include <cstddef>
#include <cstdint>

#include "src/base/status.h"
#include "src/wire/utf8.h"

namespace dynpb::internal {
namespace {

constexpr char32_t kByteOrderMark = 0xFEFF;

struct WideEncoding {
  size_t unit_size;
  bool big_endian;

  // `bytes` holds a whole unit at `offset`.
  char32_t UnitAt(std::string_view bytes, size_t offset) const {
    char32_t unit = 0;
    for (size_t i = 0; i < unit_size; ++i) {
      const size_t index = big_endian ? i : unit_size - 1 - i;
      unit = unit << 8 | static_cast<uint8_t>(bytes[offset + index]);
    }
    return unit;
  }

  bool Starts(std::string_view bytes) const {
    if (bytes.size() < unit_size) return false;
    const char32_t first = UnitAt(bytes, 0);
    return first == kByteOrderMark || (first >= '\t' && first < 0x7F);
  }
};

// The wider come first, since their start also reads as UTF-16.
constexpr WideEncoding kWideEncodings[] = {
    {4, false}, {4, true}, {2, false}, {2, true}};

bool IsHighSurrogate(char32_t unit) { return unit >> 10 == 0xD800 >> 10; }
bool IsLowSurrogate(char32_t unit) { return unit >> 10 == 0xDC00 >> 10; }

absl::Status Transcode(std::string_view bytes, WideEncoding encoding,
                       std::string* out) {
  const size_t step = encoding.unit_size;
  const auto fault = [step](size_t offset) {
    return Invalid("the file starts as UTF-", step * 8,
                   ", but is invalid as that at byte ", offset);
  };
  out->clear();
  for (size_t offset = 0; offset < bytes.size(); offset += step) {
    if (bytes.size() - offset < step) return fault(offset);
    char32_t code = encoding.UnitAt(bytes, offset);
    if (IsHighSurrogate(code) && bytes.size() - offset >= 2 * step) {
      const char32_t low = encoding.UnitAt(bytes, offset + step);
      if (!IsLowSurrogate(low)) return fault(offset);
      code = 0x10000 + ((code & 0x3FF) << 10 | (low & 0x3FF));
      offset += step;
    }
    if (IsHighSurrogate(code) || IsLowSurrogate(code) || code > 0x10FFFF) {
      return fault(offset);
    }
    AppendUtf8(code, out);
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<std::string_view> DecodeTextFile(std::string_view bytes,
                                                std::string* storage) {
  for (const WideEncoding encoding : kWideEncodings) {
    if (encoding.Starts(bytes)) {
      DYNPB_RETURN_IF_ERROR(Transcode(bytes, encoding, storage));
      bytes = *storage;
      break;
    }
  }
  constexpr std::string_view kUtf8Mark = "\xEF\xBB\xBF";
  if (bytes.substr(0, kUtf8Mark.size()) == kUtf8Mark) {
    bytes.remove_prefix(kUtf8Mark.size());
  }
  return bytes;
}

}  // namespace dynpb::internal
