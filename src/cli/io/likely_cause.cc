#include "src/cli/io/likely_cause.h"

#include <algorithm>
#include <optional>

#include "absl/strings/match.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"
#include "dynpb/wire.h"
#include "src/base/status.h"
#include "src/cli/io/closing_frame.h"
#include "src/cli/io/compression.h"
#include "src/cli/io/confluent.h"
#include "src/descriptor_set/contents.h"
#include "src/gateway/framing/grpc_frame.h"
#include "src/gateway/routes/json_text.h"
#include "src/wire/utf8.h"

namespace dynpb::internal {
namespace {

constexpr std::string_view kReplacementCharacter = "\xEF\xBF\xBD";

// Bytes that were to be binary: the input, or one payload of it.
struct Suspect {
  bool StartsWith(std::string_view start) const {
    return bytes.substr(0, start.size()) == start;
  }
  // Whether `other` can be read in place of `bytes`.
  bool WorksAs(std::string_view other) const {
    return TryReading(other, {Format::kBinary, framing}, puzzle).works();
  }
  // Where `part` of the bytes is, if it is the message.
  std::string Locate(std::string_view part) const {
    if (!WorksAs(part)) return "";
    return Cat("; the message is the ", part.size(), " bytes after the first ",
               part.data() - bytes.data());
  }

  std::string_view bytes;
  std::optional<Framing> framing;
  const Puzzle& puzzle;
};

std::string_view FieldOf(std::string_view message, int number) {
  RecordReader reader(message);
  for (Record record; reader.Next(&record);) {
    if (record.number == number) return record.payload;
  }
  return {};
}

std::string FinalLineBreak(const Suspect& suspect) {
  std::string_view bytes = suspect.bytes;
  // The message itself may end in one of these bytes.
  for (int cut = 1;
       cut <= 4 && absl::EndsWith(ToAbsl(suspect.bytes), "\n") &&
       !bytes.empty() && (bytes.back() == '\n' || bytes.back() == '\r');
       ++cut) {
    bytes.remove_suffix(1);
    if (!suspect.WorksAs(bytes)) continue;
    return Cat(
        "all is valid but a final line feed, as echo, print and kcat add one; "
        "leave off the last ",
        cut == 1 ? "byte" : Cat(cut, " bytes"));
  }
  return "";
}

std::string Compression(const Suspect& suspect) {
  if (!IsGzip(suspect.bytes)) {
    return NameOtherCompression(suspect.bytes).value_or("");
  }
  if (!suspect.puzzle.options.is_verbatim) return "";
  const auto inflated = InflateMessage(suspect.bytes, /*is_flagged=*/true,
                                       suspect.puzzle.options.limits);
  return inflated.ok() ? "the data is compressed with gzip; pipe it through "
                         "gunzip to see what it holds"
                       : "the data starts as gzip, but does not inflate";
}

// A version, a kind of compression, a UUID, and then the index of the type.
std::string GlueHeader(const Suspect& suspect) {
  constexpr size_t kHeaderBytes = 18;
  const bool is_compressed = suspect.StartsWith("\x03\x05");
  if (suspect.bytes.size() <= kHeaderBytes ||
      !(is_compressed || suspect.StartsWith({"\x03\x00", 2}))) {
    return "";
  }
  return Cat(
      "the data starts with the header of AWS Glue's schema registry",
      is_compressed
          ? "; after its 18 bytes come a type's index and the message, in zlib"
          : suspect.Locate(suspect.bytes.substr(kHeaderBytes + 1)));
}

// The mark, and then a `runtime.Unknown`.
std::string KubernetesEnvelope(const Suspect& suspect) {
  constexpr std::string_view kMark = {"k8s\0", 4};
  if (!suspect.StartsWith(kMark)) return "";
  const std::string_view unknown = suspect.bytes.substr(kMark.size());
  const std::string_view kind = FieldOf(FieldOf(unknown, 1), 2);
  return Cat(R"(the data is in Kubernetes' "k8s\0" envelope)",
             kind.empty() ? "" : Cat(", of kind ", Quoted(kind)),
             suspect.Locate(FieldOf(unknown, 2)));
}

std::string WideText(const Suspect& suspect) {
  if (!suspect.StartsWith("\xff\xfe") && !suspect.StartsWith("\xfe\xff")) {
    return "";
  }
  return "the data is UTF-16 text, as the > of Windows PowerShell makes of "
         "binary output, which loses bytes; write it with -o or through cmd, "
         "or "
         "as base64";
}

std::string ByteOrderMark(const Suspect& suspect) {
  if (!suspect.StartsWith(kByteOrderMark)) return "";
  return "the data starts with UTF-8's byte order mark, so PowerShell or an "
         "editor has saved it as text; save it as binary, or as base64";
}

std::string ReplacedBytes(const Suspect& suspect) {
  if (!absl::StrContains(ToAbsl(suspect.bytes),
                         ToAbsl(kReplacementCharacter)) ||
      !IsValidUtf8(suspect.bytes)) {
    return "";
  }
  return "the data has been through a UTF-8 decoder, which has put the "
         "replacement character U+FFFD (ef bf bd) in place of bytes; get it "
         "again as binary, or as base64";
}

std::string Latin1AsUtf8(const Suspect& suspect) {
  const std::string_view text = suspect.bytes;
  if (IsAscii(text) || !IsValidUtf8(text)) return "";
  std::string bytes;
  for (size_t i = 0; i < text.size(); ++i) {
    const auto lead = static_cast<uint8_t>(text[i]);
    if (lead > 0xC3) return "";
    bytes.push_back(
        static_cast<char>(lead < 0x80 ? lead : lead << 6 | (text[++i] & 0x3F)));
  }
  if (!suspect.WorksAs(bytes)) return "";
  return "the data has been taken for Latin-1 text and written as UTF-8; iconv "
         "-f utf-8 -t latin1 undoes that";
}

std::string WindowsLineEnds(const Suspect& suspect) {
  if (!absl::StrContains(ToAbsl(suspect.bytes), "\r\n") ||
      !suspect.WorksAs(
          absl::StrReplaceAll(ToAbsl(suspect.bytes), {{"\r\n", "\n"}}))) {
    return "";
  }
  return "the data has been written in text mode, which has turned each line "
         "feed into CR LF; write it as binary";
}

std::string ConnectError(const Suspect& suspect) {
  const std::optional<CallStatus> call = ReadConnectError(suspect.bytes);
  return call.has_value() ? Cat("the data is an error's body: ", call->text)
                          : "";
}

// Five bytes that both gRPC and Confluent start with, but in a whole that is
// neither's.
std::string BrokenPrefix(const Suspect& suspect) {
  const std::string_view bytes = suspect.bytes;
  if (bytes.size() <= kGrpcPrefixBytes || !suspect.StartsWith({"\0\0", 2}) ||
      suspect.framing.has_value() || ReadConfluentRecord(bytes)) {
    return "";
  }
  const uint32_t number = GrpcFrameLength(bytes);
  if (number <= bytes.size() - kGrpcPrefixBytes) return "";
  return Cat("the data is a gRPC frame of ", number,
             " bytes that is cut short, or it has Confluent's prefix with "
             "schema id ",
             number, " before what is not Protobuf, such as Avro");
}

// For JSON that no flags read, since it is broken or of another type.
std::string OtherJson(const Suspect& suspect) {
  const std::string_view bytes = suspect.bytes;
  const size_t first = bytes.find_first_not_of(" \t\r\n[");
  const size_t second = bytes.find_first_not_of(" \t\r\n", first + 1);
  const bool is_json =
      first != std::string_view::npos && second != std::string_view::npos &&
      bytes[first] == '{' && (bytes[second] == '"' || bytes[second] == '}');
  return is_json && !HasControlCharacter(bytes)
             ? "the data looks like JSON, not like a binary message"
             : "";
}

// Marks that are sure come before guesses.
constexpr std::string (*kCauses[])(const Suspect&) = {
    Compression,   KubernetesEnvelope, GlueHeader,      WideText,
    ByteOrderMark, FinalLineBreak,     WindowsLineEnds, Latin1AsUtf8,
    ConnectError,  OtherJson,          ReplacedBytes,   BrokenPrefix,
};

std::string FirstCause(const Suspect& suspect) {
  for (const auto& cause : kCauses) {
    if (std::string text = cause(suspect); !text.empty()) return text;
  }
  return "";
}

}  // namespace

std::string LikelyCause(const Puzzle& puzzle) {
  const Encoding& taken_as = puzzle.taken_as;
  std::string cause = OtherReading(puzzle);
  if (!cause.empty()) return cause;
  if (!IsWireFormat(taken_as.format)) {
    cause = CodePageCause(puzzle.payload);
    if (cause.empty()) cause = ConnectError({puzzle.payload, {}, puzzle});
  } else if (!puzzle.payload.empty()) {
    cause = FirstCause({puzzle.payload, {}, puzzle});
  }
  if (!cause.empty()) return cause;
  return taken_as.format == Format::kBinary && puzzle.payload != puzzle.input
             ? FirstCause({puzzle.input, taken_as.framing, puzzle})
             : NameOtherCompression(puzzle.input).value_or("");
}

std::string CodePageCause(std::string_view text) {
  if (IsValidUtf8(text) || HasControlCharacter(text)) return "";
  const size_t at = ValidUtf8Prefix(text);
  return absl::StrFormat(
      "byte 0x%02x on line %d is not UTF-8, so the input seems to be in a "
      "legacy code page; save it as UTF-8, or convert it, as in: iconv -f "
      "windows-1252 -t utf-8",
      static_cast<uint8_t>(text[at]),
      std::count(text.begin(), text.begin() + at, '\n') + 1);
}

// U+FFFD in a varint leaves the message valid, and changes the number.
std::string MangledNumberCause(std::string_view message) {
  RecordReader reader(message);
  for (Record record; reader.Next(&record);) {
    if (record.type == WireType::kVarint &&
        absl::StrContains(ToAbsl(record.bytes),
                          ToAbsl(kReplacementCharacter))) {
      return ReplacedBytes({message, {}, Puzzle()});
    }
  }
  return "";
}

}  // namespace dynpb::internal
