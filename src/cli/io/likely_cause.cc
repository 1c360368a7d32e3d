#include "src/cli/io/likely_cause.h"

#include <algorithm>
#include <cstdint>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_format.h"
#include "dynpb/framing.h"
#include "dynpb/wire.h"
#include "src/base/absl_view.h"
#include "src/cli/io/armor.h"
#include "src/text/text_file.h"
#include "src/wire/utf8.h"

namespace dynpb::internal {
namespace {

bool HasControls(std::string_view bytes) {
  return std::any_of(bytes.begin(), bytes.end(), [](char c) {
    return absl::ascii_iscntrl(c) && !absl::ascii_isspace(c);
  });
}

bool IsMessage(std::string_view bytes) {
  RecordReader reader(bytes);
  for (Record record; reader.Next(&record);) {
  }
  return reader.status().ok();
}

// No message starts with the byte 0 or 1, so a cut frame counts too.
bool IsGrpcStream(std::string_view bytes) {
  return bytes.size() >= 5 && (bytes[0] == 0 || bytes[0] == 1) && bytes[1] == 0;
}

// A stream may be cut short, but only after more messages than chance gives.
bool IsDelimitedStream(std::string_view bytes) {
  FrameOptions options;
  options.limits.max_frame_bytes = bytes.size();
  FrameReader reader(Framing::kDelimited, options);
  reader.Feed(bytes);
  reader.Close();
  size_t messages = 0;
  for (Frame frame; reader.Next(&frame);) {
    if (!IsMessage(frame.payload)) return false;
    if (!frame.payload.empty()) ++messages;
  }
  return messages >= (reader.status().ok() ? 1 : 2);
}

bool Decodes(Format armor, std::string_view text) {
  return ArmorDecoder(armor).Decode(text, /*last=*/true).ok();
}

bool IsJsonLines(std::string_view text) {
  return text[0] == '{' && (absl::StrContains(ToAbsl(text), "}\n{") ||
                            absl::StrContains(ToAbsl(text), "}\r\n{"));
}

// A field's name and then ":" or "{", or a comment.
bool IsTextFormat(std::string_view text) {
  const auto after_name = std::find_if_not(
      text.begin(), text.end(),
      [](char c) { return absl::ascii_isalnum(c) || c == '_' || c == ' '; });
  return text[0] == '#' ||
         (absl::ascii_isalpha(text[0]) && after_name != text.end() &&
          (*after_name == ':' || *after_name == '{'));
}

// `text` is trimmed and not empty.
std::string TextCause(std::string_view text, const Encoding& taken_as) {
  const Format format = taken_as.format;
  if (IsJsonLines(text) && !taken_as.has_lines()) {
    return "the input looks like JSON Lines; read it with --from json "
           "--from-stream lines";
  }
  if (text[0] == '{' || (text[0] == '[' && format != Format::kText)) {
    return format == Format::kJson
               ? ""
               : "the input looks like JSON; read it with --from json";
  }
  if (format != Format::kHex && Decodes(Format::kHex, text)) {
    return "the input looks like hex; read it with --from hex";
  }
  if (IsTextFormat(text)) {
    return format == Format::kText ? ""
                                   : "the input looks like the text format; "
                                     "read it with --from txtpb";
  }
  // Any word is base64 of something, so prose must be ruled out.
  if (IsWireFormat(format) && format != Format::kBase64 &&
      text.find(' ') == std::string_view::npos &&
      Decodes(Format::kBase64, text)) {
    return "the input looks like base64; read it with --from base64";
  }
  return "";
}

std::string BinaryCause(std::string_view bytes, const Encoding& taken_as) {
  if (absl::StartsWith(ToAbsl(bytes), "\x1f\x8b")) {
    return "the input is compressed with gzip; pipe it through gunzip first";
  }
  if (absl::StartsWith(ToAbsl(bytes), "\x28\xb5\x2f\xfd")) {
    return "the input is compressed with zstd; pipe it through unzstd first";
  }
  if (IsGrpcStream(bytes)) {
    return taken_as.framing == Framing::kGrpc
               ? ""
               : "the input starts with a gRPC frame; read it with "
                 "--from-stream grpc";
  }
  if (taken_as.framing != Framing::kDelimited && IsDelimitedStream(bytes)) {
    return "the input starts with a length prefix; read it with --from-stream "
           "delimited";
  }
  if (bytes.empty() || !IsMessage(bytes)) return "";
  if (!IsWireFormat(taken_as.format)) {
    return "the input looks like a binary message; read it with --from binpb";
  }
  return taken_as.framing.has_value()
             ? "the input looks like one bare message; leave out --from-stream"
             : "";
}

}  // namespace

std::string LikelyCause(std::string_view bytes, const Encoding& taken_as) {
  if (!IsWireFormat(taken_as.format)) {
    if (std::string cause = CodePageCause(bytes); !cause.empty()) return cause;
  }
  if (taken_as.format == Format::kProtoscope) return "";
  std::string storage;
  const std::string_view text = ToStd(absl::StripAsciiWhitespace(
      ToAbsl(DecodeTextFile(bytes, &storage).value_or(bytes))));
  if (!text.empty() && !HasControls(text)) {
    std::string cause = TextCause(text, taken_as);
    if (!cause.empty() || !IsWireFormat(taken_as.format)) return cause;
  }
  return BinaryCause(bytes, taken_as);
}

std::string CodePageCause(std::string_view text) {
  if (IsValidUtf8(text) || HasControls(text)) return "";
  const size_t at = ValidUtf8Prefix(text);
  return absl::StrFormat(
      "byte 0x%02x on line %d is not UTF-8, so the input seems to be in a "
      "legacy code page; save it as UTF-8, or convert it, as in: iconv -f "
      "windows-1252 -t utf-8",
      static_cast<uint8_t>(text[at]),
      std::count(text.begin(), text.begin() + at, '\n') + 1);
}

}  // namespace dynpb::internal
