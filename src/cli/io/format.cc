#include "src/cli/io/format.h"

#include "absl/strings/match.h"
#include "src/base/absl_view.h"
#include "src/cli/io/console.h"

namespace dynpb::internal {
namespace {

constexpr struct {
  const char* extension;
  Format format;
  bool lines;
} kExtensions[] = {
    {".binpb", Format::kBinary, false},  {".pb", Format::kBinary, false},
    {".bin", Format::kBinary, false},    {".json", Format::kJson, false},
    {".jsonl", Format::kJson, true},     {".ndjson", Format::kJson, true},
    {".txtpb", Format::kText, false},    {".textproto", Format::kText, false},
    {".textpb", Format::kText, false},   {".pbtxt", Format::kText, false},
    {".hex", Format::kHex, false},       {".b64", Format::kBase64, false},
    {".base64", Format::kBase64, false},
};

}  // namespace

Encoding ChooseEncoding(const EncodingFlags& flags, std::string_view path,
                        Format fallback) {
  Encoding encoding = {fallback, flags.framing};
  if (encoding.has_lines()) encoding.format = Format::kJson;
  for (const auto& [extension, format, lines] : kExtensions) {
    if (!absl::EndsWithIgnoreCase(ToAbsl(path), extension)) continue;
    encoding.format = format;
    if (lines && flags.format.value_or(format) == format) {
      encoding.framing = flags.framing.value_or(Framing::kLines);
    }
  }
  encoding.format = flags.format.value_or(encoding.format);
  return encoding;
}

absl::Status CheckEncoding(const Encoding& encoding) {
  if (encoding.format != Format::kBinary || !encoding.has_lines()) {
    return absl::OkStatus();
  }
  return UsageError(
      "binary messages cannot be lines: use grpc or delimited, or a format "
      "that is text");
}

}  // namespace dynpb::internal
