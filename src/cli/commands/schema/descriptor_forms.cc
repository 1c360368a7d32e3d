#include "src/cli/commands/schema/descriptor_forms.h"

#include <algorithm>
#include <filesystem>
#include <optional>
#include <string_view>
#include <system_error>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_split.h"
#include "dynpb/dynamic_message.h"
#include "dynpb/json.h"
#include "dynpb/text_format.h"
#include "dynpb/wire.h"
#include "src/base/limit_errors.h"
#include "src/base/status.h"
#include "src/cli/io/armor.h"
#include "src/cli/io/compression.h"
#include "src/cli/io/input.h"
#include "src/compiler/source_tree.h"
#include "src/descriptor_set/contents.h"
#include "src/text/text_file.h"

namespace dynpb::internal {
namespace {

// Nothing if the contents are not in the form that is tried.
using Decoded = absl::StatusOr<std::optional<std::string>>;

bool IsDescriptors(std::string_view bytes) {
  return IsDescriptorSet(bytes) || AsBareDescriptor(bytes).has_value();
}

Decoded FromCompressed(std::string_view bytes, const LoadOptions& options) {
  if (const auto other = NameOtherCompression(bytes)) return Invalid(*other);
  Limits limits = options.limits;
  limits.max_frame_bytes = MaxMessageBytes(limits);
  return InflateMessage(bytes, /*is_flagged=*/false, limits);
}

std::optional<std::string> DescriptorsInBase64(std::string_view text,
                                               const LoadOptions& options) {
  ArmorDecoder decoder(Format::kBase64);
  std::string bytes(decoder.Decode(text, /*last=*/true).value_or(""));
  bytes = FromCompressed(bytes, options).value_or(std::nullopt).value_or(bytes);
  if (!IsDescriptors(bytes)) return std::nullopt;
  return bytes;
}

// One text, which may be wrapped, or a descriptor on each line.
Decoded FromBase64(std::string_view text, const LoadOptions& options) {
  if (auto whole = DescriptorsInBase64(text, options)) return whole;
  std::string set;
  for (const absl::string_view line :
       absl::StrSplit(ToAbsl(text), '\n', absl::SkipWhitespace())) {
    const auto bytes = DescriptorsInBase64(ToStd(line), options);
    if (!bytes.has_value()) return std::nullopt;
    if (AsBareDescriptor(*bytes).has_value()) {
      RecordWriter(&set).Bytes(1, *bytes);
    } else {
      set += *bytes;
    }
  }
  if (set.empty()) return std::nullopt;
  return set;
}

// Unknown names are skipped, since buf adds fields of its own.
absl::Status ParseAs(Format format, std::string_view text, const Limits& limits,
                     MessageRef message) {
  const auto lenient = [&limits](auto options) {
    options.ignore_unknown_fields = options.allow_partial = true;
    options.limits = limits;
    return options;
  };
  return format == Format::kJson
             ? ParseJson(text, message, lenient(JsonParseOptions()))
             : ParseText(text, message, lenient(TextParseOptions()));
}

// `pool` has descriptor.proto, and the custom options that are to be kept.
absl::StatusOr<std::string> ParseDescriptors(Format format,
                                             std::string_view text,
                                             const DescriptorPool& pool,
                                             const Limits& limits) {
  for (const char* name : {"google.protobuf.FileDescriptorSet",
                           "google.protobuf.FileDescriptorProto"}) {
    const MessageDescriptor* type = pool.FindMessage(name);
    if (type == nullptr) break;
    DynamicMessage message(*type);
    DYNPB_RETURN_IF_ERROR(ParseAs(format, text, limits, &message));
    std::string bytes;
    DYNPB_RETURN_IF_ERROR(message.SerializeToString(&bytes));
    if (IsDescriptors(bytes)) return bytes;
  }
  return Invalid("the file is ",
                 format == Format::kJson ? "JSON" : "in the text format",
                 ", but neither a FileDescriptorSet nor a FileDescriptorProto");
}

// Custom options are extensions that the same descriptors declare, so they can
// be read only in a second pass.
Decoded FromPrinted(Format format, std::string_view text,
                    const LoadOptions& options) {
  DYNPB_ASSIGN_OR_RETURN(
      const auto standard,
      LoadSchemaFromMemory(
          {{"standard.proto", "import 'google/protobuf/descriptor.proto';"}}));
  DYNPB_ASSIGN_OR_RETURN(
      std::string bytes,
      ParseDescriptors(format, text, *standard, options.limits));
  const absl::StatusOr<LoadedSchema> own =
      LoadFromDisk({SchemaFile{"descriptors", bytes}}, options);
  if (!own.ok() ||
      own->pool->FindFile("google/protobuf/descriptor.proto") == nullptr) {
    return bytes;
  }
  return ParseDescriptors(format, text, *own->pool, options.limits);
}

Decoded FromJson(std::string_view text, const LoadOptions& options) {
  if (text.substr(0, 1) != "{") return std::nullopt;
  return FromPrinted(Format::kJson, text, options);
}

// No statement of source starts with "file" or "name".
Decoded FromText(std::string_view text, const LoadOptions& options) {
  if (absl::StartsWith(ToAbsl(text), "file:") &&
      absl::StartsWith(
          absl::StripLeadingAsciiWhitespace(ToAbsl(text.substr(5))), "- ")) {
    return Invalid(
        "the image is in YAML, which dynpb does not read; have buf write .json "
        "or .binpb");
  }
  for (const char* start : {"file {", "file:", "file{", "name:"}) {
    if (absl::StartsWith(ToAbsl(text), start)) {
      return FromPrinted(Format::kText, text, options);
    }
  }
  if (absl::StartsWith(ToAbsl(text), "version:")) {
    return Invalid("this is buf's configuration; name its folder instead");
  }
  return std::nullopt;
}

Decoded FromAnyText(std::string_view bytes, const LoadOptions& options) {
  std::string storage;
  const std::string_view text = ToStd(absl::StripLeadingAsciiWhitespace(
      ToAbsl(DecodeTextFile(bytes, &storage).value_or(""))));
  for (const auto& form : {FromJson, FromText, FromBase64}) {
    Decoded decoded = form(text, options);
    if (!decoded.ok() || decoded->has_value()) return decoded;
  }
  return std::nullopt;
}

absl::StatusOr<std::string> ReadAll(const std::string& path,
                                    const Limits& limits, Console* console) {
  Input input(console, /*output=*/nullptr);
  DYNPB_RETURN_IF_ERROR(input.Open(path));
  if (input.size() > MaxMessageBytes(limits)) return TooLarge(limits);
  // What has no size may have no end, and only a set may be large.
  Lookahead all(&input);
  DYNPB_RETURN_IF_ERROR(all.Gather(1));
  const bool may_be_large =
      input.size() > 0 || all.seen().find(kDescriptorStart) == 0;
  DYNPB_RETURN_IF_ERROR(
      all.Gather(1 + (may_be_large ? MaxMessageBytes(limits)
                                   : std::min(limits.max_schema_file_bytes,
                                              MaxMessageBytes(limits)))));
  if (all.has_seen_all()) return std::string(all.seen());
  return may_be_large ? TooLarge(limits) : SourceTooLarge(limits);
}

absl::StatusOr<SchemaInput> Read(const std::string& path,
                                 const LoadOptions& options, Console* console) {
  namespace fs = std::filesystem;
  DYNPB_ASSIGN_OR_RETURN(std::string bytes,
                         ReadAll(path, options.limits, console));
  std::error_code ignored;
  bool is_as_on_disk = path != "-" && fs::is_regular_file(path, ignored);
  for (const auto& form : {FromCompressed, FromAnyText}) {
    if (IsDescriptors(bytes)) break;
    DYNPB_ASSIGN_OR_RETURN(std::optional<std::string> decoded,
                           form(bytes, options));
    if (!decoded.has_value()) continue;
    bytes = *std::move(decoded);
    is_as_on_disk = false;
  }
  if (IsMeantAsDescriptors(path, bytes)) {
    return SchemaFile{InputName(path), std::move(bytes)};
  }
  // The loader finds the import path of source on disk.
  if (is_as_on_disk) return path;
  return SchemaFile{
      path == "-" ? "stdin.proto" : fs::path(path).stem().string(),
      std::move(bytes)};
}

}  // namespace

absl::StatusOr<SchemaInput> ReadSchemaFile(const std::string& path,
                                           const LoadOptions& options,
                                           Console* console) {
  absl::StatusOr<SchemaInput> input = Read(path, options, console);
  if (!input.ok()) return InFile(InputName(path), input.status());
  return input;
}

}  // namespace dynpb::internal
