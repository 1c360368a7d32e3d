// The formats that the command reads and writes.

#ifndef DYNPB_SRC_CLI_IO_FORMAT_H_
#define DYNPB_SRC_CLI_IO_FORMAT_H_

#include <cstdint>
#include <optional>
#include <string_view>
#include <utility>

#include "absl/status/status.h"
#include "dynpb/framing.h"
#include "src/cli/io/console.h"

namespace dynpb::internal {

// `kHex` and `kBase64` are the binary format in an armor of ASCII.
// `kProtoscope` is only what `assemble` reads.
enum class Format : uint8_t {
  kBinary,
  kJson,
  kText,
  kHex,
  kBase64,
  kProtoscope
};

inline bool IsArmor(Format format) {
  return format == Format::kHex || format == Format::kBase64;
}
inline bool IsWireFormat(Format format) {
  return format == Format::kBinary || IsArmor(format);
}

// The words of --from and --to, and of --from-stream and --to-stream.
template <typename T>
using Choice = std::pair<std::string_view, T>;
inline constexpr Choice<Format> kFormatNames[] = {{"binpb", Format::kBinary},
                                                  {"json", Format::kJson},
                                                  {"txtpb", Format::kText},
                                                  {"hex", Format::kHex},
                                                  {"base64", Format::kBase64}};
inline constexpr Choice<Framing> kFramingNames[] = {
    {"grpc", Framing::kGrpc},
    {"delimited", Framing::kDelimited},
    {"lines", Framing::kLines}};

std::string_view NameOf(Format format);
std::string_view NameOf(Framing framing);

// How messages lie in a file.
struct Encoding {
  Format format = Format::kBinary;
  std::optional<Framing> framing;  // Without it, the file is one message.

  // Armor goes around a whole stream with its length prefixes, as a capture has
  // it, but around each single line, as a log has it.
  bool has_lines() const { return framing == Framing::kLines; }
  // Whether the file is text, whatever its messages are.
  bool is_text() const {
    return IsArmor(format) ||
           (format != Format::kBinary && (!framing.has_value() || has_lines()));
  }
};

// What the flags say about one side of a conversion.
struct EncodingFlags {
  std::optional<Format> format;
  std::optional<Framing> framing;
};

// Takes what the flags leave open from the extension of `path`, and then from
// `fallback`.
Encoding ChooseEncoding(const EncodingFlags& flags, std::string_view path,
                        Format fallback);

// The same for an input, where ".gz" may follow the extension.
Encoding ChooseInputEncoding(const EncodingFlags& flags, std::string_view path);

// Warns if the extension of the output `path` promises something else than the
// `chosen` encoding.
void WarnOfExtension(const EncodingFlags& flags, std::string_view path,
                     const Encoding& chosen, Console* console);

// A usage error if the format and the framing don't go together.
absl::Status CheckEncoding(const Encoding& encoding);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_CLI_IO_FORMAT_H_
