// dynpb convert

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "absl/strings/str_join.h"
#include "dynpb/dynamic_message.h"
#include "dynpb/field_selection.h"
#include "dynpb/json.h"
#include "src/base/status.h"
#include "src/cli/commands/commands.h"
#include "src/cli/commands/hex_ids.h"
#include "src/cli/commands/message_codec.h"
#include "src/cli/commands/payload_reader.h"
#include "src/cli/commands/schema/type_choice.h"
#include "src/cli/io/message_sink.h"

namespace dynpb::internal {
namespace {

absl::Status MixedInputs() {
  return UsageError("cannot mix streams and single messages as inputs");
}

absl::StatusOr<Encoding> EncodingOfOutput(const Flags& flags) {
  const Encoding first = ChooseInputEncoding(flags.from, flags.inputs[0]);
  for (const std::string& path : flags.inputs) {
    const Encoding from = ChooseInputEncoding(flags.from, path);
    DYNPB_RETURN_IF_ERROR(CheckEncoding(from));
    if (from.framing.has_value() != first.framing.has_value()) {
      return MixedInputs();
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

  bool is_empty() const { return !keep_.has_value() && drops_.empty(); }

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

// What is kept for each type. Only Kafka records can bring more than one.
struct Target {
  explicit Target(const MessageDescriptor& type)
      : message(type), transcoder(type) {}

  DynamicMessage message;
  JsonTranscoder transcoder;
  FieldFilter filter;
};

class Converter {
 public:
  Converter(const Flags& flags, TypeChoice* types, const Encoding& to,
            Console* console, Output* output)
      : flags_(flags),
        types_(types),
        to_(to),
        console_(console),
        output_(output),
        codec_(flags, to),
        sink_(to, flags.limits, output),
        checks_required_(!flags.allow_partial) {}

  absl::Status Run() {
    DYNPB_RETURN_IF_ERROR(sink_.RefuseTerminal(
        "use --to hex, --to json or --to txtpb, or -o FILE"));
    if (types_->usual().ok()) {
      DYNPB_RETURN_IF_ERROR(TargetFor(**types_->usual()).status());
    }
    for (const std::string& path : flags_.inputs) {
      DYNPB_RETURN_IF_ERROR(ReadInput(path));
    }
    if (merged_ != nullptr) {
      if (absl::Status missing = CheckRequired(*merged_); !missing.ok()) {
        console_->Warn(missing);
      }
      DYNPB_RETURN_IF_ERROR(Print(merged_));
      DYNPB_RETURN_IF_ERROR(Write());
    }
    if (IsBare() && written_ > 0) DYNPB_RETURN_IF_ERROR(sink_.Write(printed_));
    sink_.Finish();
    return absl::OkStatus();
  }

 private:
  absl::StatusOr<Target*> TargetFor(const MessageDescriptor& type) {
    const auto [entry, is_new] = targets_.try_emplace(&type, type);
    if (is_new)
      DYNPB_RETURN_IF_ERROR(entry->second.filter.Compile(flags_, type));
    return &entry->second;
  }

  absl::Status ReadInput(const std::string& path) {
    PayloadReader reader(path, flags_, types_, console_, output_);
    while (true) {
      DYNPB_ASSIGN_OR_RETURN(const bool found, reader.Next());
      if (!found) break;
      if (reader.is_stream() ? merged_ != nullptr : written_ > 0) {
        return MixedInputs();
      }
      DYNPB_ASSIGN_OR_RETURN(Target * target, TargetFor(reader.type()));
      const bool is_alone = reader.is_stream() || flags_.inputs.size() == 1;
      if (is_alone && Transcode(&reader, target)) {
        DYNPB_RETURN_IF_ERROR(reader.Locate(Write()));
      } else {
        DYNPB_RETURN_IF_ERROR(reader.is_stream() ? Convert(&reader, target)
                                                 : Merge(&reader, target));
      }
    }
    // No output would pass for an empty message.
    if (IsBare() && written_ == 0 && merged_ == nullptr &&
        !ChooseInputEncoding(flags_.from, path).framing.has_value()) {
      return InFile(InputName(path), Invalid("the input holds no message"));
    }
    return absl::OkStatus();
  }

  // The usual case needs no message. Any other, errors included, is left to it.
  bool Transcode(PayloadReader* reader, Target* target) {
    using Required = MessageCodec::Required;
    if (!target->filter.is_empty() ||
        !codec_.Transcode(
            reader->format(), reader->payload(),
            checks_required_ ? Required::kCheck : Required::kIgnore,
            &target->transcoder, &printed_)) {
      return false;
    }
    reader->WarnOfLikelyMistakes();
    return true;
  }

  // One message of a stream.
  absl::Status Convert(PayloadReader* reader, Target* target) {
    DYNPB_RETURN_IF_ERROR(reader->Parse(&target->message));
    if (absl::Status missing = CheckRequired(*target); !missing.ok()) {
      console_->Warn(reader->Locate(missing));
    }
    if (to_.format == Format::kText && !to_.framing.has_value() &&
        !flags_.text.single_line) {
      output_->Write(Cat("# message ", written_ + 1, "\n"));
    }
    DYNPB_RETURN_IF_ERROR(reader->Locate(Print(target)));
    return reader->Locate(Write());
  }

  // An input that is one message.
  absl::Status Merge(PayloadReader* reader, Target* target) {
    if (merged_ == nullptr) {
      merged_ = target;
      return reader->Parse(&target->message);
    }
    if (merged_ == target) return reader->Merge(&target->message);
    return reader->Locate(Invalid("cannot merge a ", reader->type().full_name(),
                                  " into a ",
                                  merged_->message.descriptor().full_name()));
  }

  // Fails at most once, so that a stream does not bury its user in warnings.
  absl::Status CheckRequired(const Target& target) {
    if (!checks_required_) return absl::OkStatus();
    const std::vector<std::string> missing =
        target.message.MissingRequiredFields();
    if (missing.empty()) return absl::OkStatus();
    checks_required_ = false;
    return Invalid("missing required fields: ", absl::StrJoin(missing, ", "));
  }

  // Binary messages without frames would read back as one, merged. So the first
  // is held until it is known to be the only one.
  bool IsBare() const {
    return IsWireFormat(to_.format) && !to_.framing.has_value();
  }

  absl::Status Print(Target* target) {
    DYNPB_RETURN_IF_ERROR(target->filter.Apply(&target->message));
    return codec_.Print(target->message, &printed_);
  }

  absl::Status Write() {
    if (++written_ > 1 && IsBare()) {
      return WithHint(Invalid("several binary messages need frames"),
                      "add --to-stream grpc or --to-stream delimited");
    }
    return IsBare() ? absl::OkStatus() : sink_.Write(printed_);
  }

  const Flags& flags_;
  TypeChoice* types_;
  Encoding to_;
  Console* console_;
  Output* output_;
  MessageCodec codec_;
  MessageSink sink_;
  std::map<const MessageDescriptor*, Target> targets_;
  Target* merged_ =
      nullptr;  // Holds the inputs so far, unless they are streams.
  std::string printed_;
  uint64_t written_ = 0;
  bool checks_required_;
};

}  // namespace

absl::Status RunConvert(const Flags& flags, Console* console, Output* output) {
  DYNPB_ASSIGN_OR_RETURN(const Encoding to, EncodingOfOutput(flags));
  DYNPB_ASSIGN_OR_RETURN(TypeChoice types, TypeChoice::Make(flags, console));
  DYNPB_RETURN_IF_ERROR(CheckHexBytes(flags.hex_bytes, types.pool()));
  WarnOfExtension(flags.to, flags.output, to, console);
  return Converter(flags, &types, to, console, output).Run();
}

}  // namespace dynpb::internal
