#include "src/cli/io/format.h"

#include <algorithm>
#include <iterator>
#include <string>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "src/base/status.h"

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

constexpr std::string_view kCompressedExtensions[] = {
    ".gz", ".gzip", ".zz", ".zlib", ".zst", ".zip", ".bz2", ".xz", ".lz4"};

// In lower case, with its dot. Empty if the file's name has none.
std::string ExtensionOf(std::string_view path) {
  path.remove_prefix(path.rfind('/') + 1);
  const size_t dot = path.rfind('.');
  return dot == std::string_view::npos || dot == 0
             ? ""
             : absl::AsciiStrToLower(ToAbsl(path.substr(dot)));
}

bool MeansCompression(std::string_view extension) {
  return std::count(std::begin(kCompressedExtensions),
                    std::end(kCompressedExtensions), extension) != 0;
}

template <typename T, size_t kSize>
std::string_view NameIn(const Choice<T> (&choices)[kSize], T value) {
  for (const auto& [name, each] : choices) {
    if (each == value) return name;
  }
  return {};
}

}  // namespace

std::string_view NameOf(Format format) { return NameIn(kFormatNames, format); }

std::string_view NameOf(Framing framing) {
  return NameIn(kFramingNames, framing);
}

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

Encoding ChooseInputEncoding(const EncodingFlags& flags,
                             std::string_view path) {
  const std::string extension = ExtensionOf(path);
  if (MeansCompression(extension)) path.remove_suffix(extension.size());
  return ChooseEncoding(flags, path, Format::kBinary);
}

void WarnOfExtension(const EncodingFlags& flags, std::string_view path,
                     const Encoding& chosen, Console* console) {
  const std::string extension = ExtensionOf(path);
  const bool is_known =
      extension.empty() ||
      std::any_of(std::begin(kExtensions), std::end(kExtensions),
                  [&](const auto& row) { return row.extension == extension; });
  if (MeansCompression(extension)) {
    console->Warn(Invalid("dynpb does not compress, whatever the extension ",
                          Quoted(extension), " says; the output is plain ",
                          NameOf(chosen.format)));
  } else if (!is_known && !flags.format && !flags.framing) {
    console->Warn(Invalid("dynpb writes no format with the extension ",
                          Quoted(extension), ", so the output is ",
                          NameOf(chosen.format), "; --to chooses the format"));
  }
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
