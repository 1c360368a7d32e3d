// dynpb convert

#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_join.h"
#include "dynpb/dynamic_message.h"
#include "dynpb/field_selection.h"
#include "src/base/status.h"
#include "src/cli/commands/commands.h"
#include "src/cli/commands/message_codec.h"
#include "src/cli/commands/schema.h"
#include "src/cli/io/message_sink.h"
#include "src/cli/io/message_source.h"

namespace dynpb::internal {
namespace {

Encoding EncodingOfInput(const Flags& flags, std::string_view path) {
  return ChooseEncoding(flags.from, path, Format::kBinary);
}

absl::StatusOr<Encoding> EncodingOfOutput(const Flags& flags) {
  const Encoding first = EncodingOfInput(flags, flags.inputs[0]);
  for (const std::string& path : flags.inputs) {
    const Encoding from = EncodingOfInput(flags, path);
    DYNPB_RETURN_IF_ERROR(CheckEncoding(from));
    if (from.framing.has_value() != first.framing.has_value()) {
      return UsageError("cannot mix streams and single messages as inputs");
    }
  }
  const bool readable =
      IsWireFormat(first.format) && !flags.to.framing.has_value();
  const Encoding to = ChooseEncoding(
      flags.to, flags.output, readable ? Format::kJson : Format::kBinary);
  DYNPB_RETURN_IF_ERROR(CheckEncoding(to));
  if (to.has_lines() && to.format == Format::kJson && flags.json.indent > 0) {
    return UsageError("--indent cannot be used for JSON Lines");
  }
  return to;
}

// --keep, --drop and --drop-option.
class FieldFilter {
 public:
  absl::Status Compile(const Flags& flags, const MessageDescriptor& type) {
    options_ = {flags.discard_unknown_fields, flags.limits};
    if (!flags.keep.empty()) {
      DYNPB_ASSIGN_OR_RETURN(keep_,
                             FieldSelection::FromPaths(type, flags.keep));
    }
    if (!flags.drop.empty()) {
      DYNPB_RETURN_IF_ERROR(
          AddDrop(FieldSelection::FromPaths(type, flags.drop)));
    }
    for (const std::string& option : flags.drop_options) {
      DYNPB_RETURN_IF_ERROR(AddDrop(FieldSelection::FromOption(type, option)));
    }
    return absl::OkStatus();
  }

  absl::Status Apply(MessageRef message) const {
    if (keep_.has_value())
      DYNPB_RETURN_IF_ERROR(keep_->Keep(message, options_));
    for (const FieldSelection& drop : drops_) {
      DYNPB_RETURN_IF_ERROR(drop.Drop(message, options_));
    }
    return absl::OkStatus();
  }

 private:
  absl::Status AddDrop(const absl::StatusOr<FieldSelection>& drop) {
    if (drop.ok()) drops_.push_back(*drop);
    return drop.status();
  }

  SelectionOptions options_;
  std::optional<FieldSelection> keep_;
  std::vector<FieldSelection> drops_;
};

class Converter {
 public:
  Converter(const Flags& flags, const MessageDescriptor& type,
            const Encoding& to, Console* console, Output* output)
      : flags_(flags),
        to_(to),
        console_(console),
        output_(output),
        codec_(flags, to),
        sink_(to, flags.limits, output),
        message_(type),
        checks_required_(!flags.allow_partial) {}

  absl::Status Run() {
    DYNPB_RETURN_IF_ERROR(sink_.RefuseTerminal(
        "use --to hex, --to json or --to txtpb, or -o FILE"));
    DYNPB_RETURN_IF_ERROR(filter_.Compile(flags_, message_.descriptor()));
    for (const std::string& path : flags_.inputs) {
      DYNPB_RETURN_IF_ERROR(ReadInput(path));
    }
    if (!EncodingOfInput(flags_, flags_.inputs[0]).framing.has_value()) {
      if (absl::Status missing = CheckRequired(); !missing.ok())
        console_->Warn(missing);
      DYNPB_RETURN_IF_ERROR(WriteMessage());
    }
    if (IsBare() && written_ > 0) DYNPB_RETURN_IF_ERROR(sink_.Write(printed_));
    sink_.Finish();
    return absl::OkStatus();
  }

 private:
  // Converts each message of a stream, or merges a single one into `message_`.
  absl::Status ReadInput(const std::string& path) {
    const Encoding from = EncodingOfInput(flags_, path);
    MessageSource source(path, from, flags_.limits, console_, output_);
    for (Frame frame; source.Next(&frame);) {
      if (frame.compressed) {
        return source.Locate(Invalid(
            "the frame is compressed, and dynpb does not decompress; turn off "
            "grpc-encoding at the sender"));
      }
      const bool replaces =
          from.framing.has_value() || &path == flags_.inputs.data();
      const absl::Status status =
          replaces ? codec_.Parse(from.format, frame.payload, &message_)
                   : codec_.Merge(from.format, frame.payload, &message_);
      if (!status.ok()) return source.Blame(status);
      if (frame.number == 1) WarnOfLikelyMistakes(source);
      if (!from.framing.has_value()) continue;
      if (absl::Status missing = CheckRequired(); !missing.ok()) {
        console_->Warn(source.Locate(missing));
      }
      if (to_.format == Format::kText && !to_.framing.has_value() &&
          !flags_.text.single_line) {
        output_->Write(Cat("# message ", written_ + 1, "\n"));
      }
      DYNPB_RETURN_IF_ERROR(source.Locate(WriteMessage()));
    }
    return source.status();
  }

  // Much that is no message of this type still parses, as unknown fields.
  void WarnOfLikelyMistakes(const MessageSource& source) {
    source.WarnOfMisreading();
    if (message_.unknown_fields().empty()) return;
    const bool knows_none = message_.fields().empty();
    const std::string advice = source.Advice();
    if (!knows_none && advice.empty()) return;
    console_->Warn(
        WithHint(source.Locate(Invalid(knows_none ? "all" : "some",
                                       " fields are unknown to ",
                                       message_.descriptor().full_name())),
                 advice.empty() ? "check -t, or look at them with dynpb inspect"
                                : advice));
  }

  // Fails at most once, so that a stream does not bury its user in warnings.
  absl::Status CheckRequired() {
    if (!checks_required_) return absl::OkStatus();
    const std::vector<std::string> missing = message_.MissingRequiredFields();
    if (missing.empty()) return absl::OkStatus();
    checks_required_ = false;
    return Invalid("missing required fields: ", absl::StrJoin(missing, ", "));
  }

  // Binary messages without frames would read back as one, merged. So the first
  // is held until it is known to be the only one.
  bool IsBare() const {
    return IsWireFormat(to_.format) && !to_.framing.has_value();
  }

  absl::Status WriteMessage() {
    if (++written_ > 1 && IsBare()) {
      return WithHint(Invalid("several binary messages need frames"),
                      "add --to-stream grpc or --to-stream delimited");
    }
    DYNPB_RETURN_IF_ERROR(filter_.Apply(&message_));
    DYNPB_RETURN_IF_ERROR(codec_.Print(message_, &printed_));
    return IsBare() ? absl::OkStatus() : sink_.Write(printed_);
  }

  const Flags& flags_;
  Encoding to_;
  Console* console_;
  Output* output_;
  MessageCodec codec_;
  FieldFilter filter_;
  MessageSink sink_;
  DynamicMessage message_;
  std::string printed_;
  uint64_t written_ = 0;
  bool checks_required_;
};

}  // namespace

absl::Status RunConvert(const Flags& flags, Console* console, Output* output) {
  DYNPB_ASSIGN_OR_RETURN(const Encoding to, EncodingOfOutput(flags));
  DYNPB_ASSIGN_OR_RETURN(const LoadedSchema schema, LoadSchemaOf(flags));
  DYNPB_ASSIGN_OR_RETURN(const MessageDescriptor* type,
                         FindMessageType(schema, flags.name));
  return Converter(flags, *type, to, console, output).Run();
}

}  // namespace dynpb::internal
