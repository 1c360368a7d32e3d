#include "src/cli/commands/payload_reader.h"

#include "dynpb/wire.h"
#include "src/base/status.h"
#include "src/cli/io/confluent.h"
#include "src/message/type_traits.h"

namespace dynpb::internal {
namespace {

ReadOptions ReadOptionsFor(const Flags& flags, const TypeChoice& types) {
  ReadOptions options;
  options.limits = flags.limits;
  const WellKnownType kind = types.usual().ok()
                                 ? (*types.usual())->well_known_type()
                                 : WellKnownType::kNone;
  if (kind == WellKnownType::kValue || kind == WellKnownType::kListValue) {
    options.array = OuterArray::kIsMessage;
  }
  return options;
}

bool IsKnown(const Record& record, const MessageDescriptor& type) {
  const FieldDescriptor* field = type.FindField(record.number);
  if (field == nullptr) {
    field = type.file().pool().FindExtension(type, record.number);
  }
  return field != nullptr &&
         (record.type == WireTypeOf(field->type()) ||
          (record.type == WireType::kLengthDelimited && field->is_repeated()));
}

}  // namespace

PayloadReader::PayloadReader(const std::string& path, const Flags& flags,
                             TypeChoice* types, Console* console,
                             Output* output)
    : flags_(flags),
      types_(*types),
      console_(console),
      codec_(flags),
      format_(ChooseInputEncoding(flags.from, path).format),
      source_(path, ChooseInputEncoding(flags.from, path),
              ReadOptionsFor(flags, *types), console, output,
              [this](Format format, std::string_view payload) {
                return Check(format, payload);
              }) {
  if (format_ == Format::kJson)
    hex_ids_.emplace(types->pool(), flags.hex_bytes);
}

absl::StatusOr<bool> PayloadReader::Next() {
  // Only a record's prefix can stand in for -t.
  if (!IsWireFormat(format_)) DYNPB_RETURN_IF_ERROR(types_.usual().status());
  Frame frame;
  if (!source_.Next(&frame)) {
    DYNPB_RETURN_IF_ERROR(source_.status());
    return false;
  }
  ++number_;
  const std::optional<ConfluentRecord> record =
      IsWireFormat(format_) ? ReadConfluentRecord(frame.payload) : std::nullopt;
  payload_ = record.has_value() ? record->message : frame.payload;
  DYNPB_ASSIGN_OR_RETURN(
      type_, record.has_value() ? types_.For(*record) : types_.usual());
  return true;
}

absl::Status PayloadReader::Parse(MessageRef message) {
  return Conclude(codec_.Parse(format_, payload_, message));
}

absl::Status PayloadReader::Merge(MessageRef message) {
  return Conclude(codec_.Merge(format_, payload_, message));
}

absl::Status PayloadReader::Conclude(const absl::Status& status) {
  if (!status.ok()) return source_.Blame(status);
  WarnOfLikelyMistakes();
  return status;
}

void PayloadReader::WarnOfLikelyMistakes() {
  if (hex_ids_.has_value()) {
    const absl::Status misread = hex_ids_->Check(payload_);
    if (!misread.ok()) console_->Warn(Locate(misread));
  }
  if (number_ > 1) return;
  source_.WarnOfMisreading();
  if (IsWireFormat(format_) && !flags_.discard_unknown_fields) {
    WarnOfUnknownFields();
  }
}

// Much that is no message of this type still parses, as unknown fields.
void PayloadReader::WarnOfUnknownFields() {
  bool has_known = false;
  bool has_unknown = false;
  RecordReader reader(payload_);
  for (Record record; reader.Next(&record);) {
    (IsKnown(record, *type_) ? has_known : has_unknown) = true;
  }
  // The items of a MessageSet look unknown until they are parsed.
  if (!has_unknown || (!has_known && Check(format_, payload_) != Fit::kNone)) {
    return;
  }
  const std::string advice = source_.Advice();
  if (has_known && advice.empty()) return;
  console_->Warn(
      WithHint(Locate(Invalid(has_known ? "some" : "all",
                              " fields are unknown to ", type_->full_name())),
               advice.empty() ? "check -t, or look at them with dynpb inspect"
                              : advice));
}

Fit PayloadReader::Check(Format format, std::string_view payload) {
  if (IsWireFormat(format)) {
    if (const auto record = ReadConfluentRecord(payload)) {
      payload = record->message;
    }
  }
  if (!types_.usual().ok()) return FitWithoutType(format, payload);
  DynamicMessage message(**types_.usual());
  if (!codec_.Parse(format, payload, &message).ok()) return Fit::kNone;
  const bool has_unknown = !message.unknown_fields().empty();
  if (!message.fields().empty()) return has_unknown ? Fit::kLoose : Fit::kGood;
  if (has_unknown) return Fit::kNone;
  return format == Format::kJson ? Fit::kGood : Fit::kEmpty;
}

}  // namespace dynpb::internal
