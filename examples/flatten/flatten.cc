// Turns a length-delimited stream of any message type into CSV.
//
//   flatten sale.proto shop.Sale < sales.delimited > sales.csv
//
// Each scalar below singular messages gets a column, which is headed by its
// path and type. A list, a map or a recursive message is one column of text.
// The cell of an unset field is empty, unless the field has no presence.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <iostream>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/strings/escaping.h"
#include "absl/strings/str_replace.h"
#include "absl/time/time.h"
#include "dynpb/compiled_path.h"
#include "dynpb/dynamic_message.h"
#include "dynpb/framing.h"
#include "dynpb/load_schema.h"
#include "dynpb/well_known.h"

namespace {

using dynpb::FieldDescriptor;
using dynpb::MessageDescriptor;
using dynpb::Value;
using dynpb::WellKnownType;

// Past this, submessages get no columns of their own: types that share types
// could have exponentially many.
constexpr size_t kEnoughColumns = 1000;

struct Column {
  std::string heading;
  dynpb::CompiledPath path;
  // The path whose absence leaves the cell empty, if there is one.
  std::optional<dynpb::CompiledPath> presence;
};

WellKnownType WellKnownTypeOf(const FieldDescriptor& field) {
  return field.kind() == Value::Kind::kMessage
             ? field.message_type()->well_known_type()
             : WellKnownType::kNone;
}

bool IsWrapper(const FieldDescriptor& field) {
  return WellKnownTypeOf(field) >= WellKnownType::kDoubleValue &&
         WellKnownTypeOf(field) <= WellKnownType::kBoolValue;
}

std::string TypeName(const FieldDescriptor& field) {
  if (WellKnownTypeOf(field) == WellKnownType::kTimestamp) return "timestamp";
  if (WellKnownTypeOf(field) == WellKnownType::kDuration) return "seconds";
  if (field.is_repeated() || field.message_type() != nullptr) return "text";
  if (field.type() == dynpb::FieldType::kBytes) return "base64";
  return std::string(dynpb::FieldTypeName(field.type()));
}

class Columns {
 public:
  explicit Columns(const MessageDescriptor& root) : root_(root) {
    Add(root, "");
  }

  const std::vector<Column>& all() const { return all_; }

 private:
  // `parent` is the path to `type`.
  void Add(const MessageDescriptor& type, const std::string& parent) {
    open_.push_back(&type);
    for (const FieldDescriptor& field : type.fields()) {
      const std::string path =
          parent + (parent.empty() ? "" : ".") + std::string(field.name());
      if (Expands(field)) {
        Add(*field.message_type(), path);
        continue;
      }
      const dynpb::CompiledPath value =
          Compile(IsWrapper(field) ? path + ".value" : path);
      all_.push_back(
          {path + ":" + TypeName(*value.fields().back()), value, {}});
      const std::string& optional = field.has_presence() ? path : parent;
      if (!optional.empty()) all_.back().presence = Compile(optional);
    }
    open_.pop_back();
  }

  bool Expands(const FieldDescriptor& field) const {
    return field.kind() == Value::Kind::kMessage &&
           WellKnownTypeOf(field) == WellKnownType::kNone &&
           !field.message_type()->fields().empty() &&
           all_.size() + open_.size() < kEnoughColumns &&
           std::count(open_.begin(), open_.end(), field.message_type()) == 0;
  }

  dynpb::CompiledPath Compile(const std::string& path) const {
    return dynpb::CompiledPath::Create(root_, path).value();
  }

  const MessageDescriptor& root_;
  std::vector<const MessageDescriptor*> open_;
  std::vector<Column> all_;
};

// A spreadsheet takes even a quoted cell for a formula, if it starts with one
// of a few characters. An apostrophe before it keeps it text.
std::string TextCell(std::string_view text) {
  const std::string_view start =
      text.substr(std::min(text.find_first_not_of(' '), text.size()));
  bool risky = false;
  for (const std::string_view mark : {"=", "+", "-", "@", "\t", "\r", "\n",
                                      "\uFF1D", "\uFF0B", "\uFF0D", "\uFF20"}) {
    risky |= start.substr(0, mark.size()) == mark;
  }
  return (risky ? "\"'" : "\"") +
         absl::StrReplaceAll(std::string(text), {{"\"", "\"\""}}) + "\"";
}

absl::StatusOr<std::string> Cell(const Column& column,
                                 dynpb::MessageView message) {
  // The paths were compiled for this type, so they cannot fail.
  if (column.presence && !column.presence->Has(message).value()) return "";
  const Value value = column.path.Get<Value>(message).value();
  const FieldDescriptor& field = *column.path.fields().back();

  if (WellKnownTypeOf(field) == WellKnownType::kTimestamp) {
    const auto time = dynpb::ToTime(*value.As<dynpb::MessageView>());
    if (!time.ok()) return time.status();
    return absl::FormatTime("%E4Y-%m-%dT%H:%M:%E*SZ", *time,
                            absl::UTCTimeZone());
  }
  if (WellKnownTypeOf(field) == WellKnownType::kDuration) {
    const auto duration = dynpb::ToDuration(*value.As<dynpb::MessageView>());
    if (!duration.ok()) return duration.status();
    return Value(absl::ToDoubleSeconds(*duration)).DebugString();
  }
  if (value.kind() == Value::Kind::kString) {
    const std::string text = *value.As<std::string>();
    return TextCell(field.type() == dynpb::FieldType::kBytes
                        ? absl::Base64Escape(text)
                        : text);
  }
  const bool is_number = field.message_type() == nullptr &&
                         !field.is_repeated() &&
                         value.enum_value() == nullptr &&
                         std::isfinite(value.As<double>().value_or(0));
  return is_number ? value.DebugString() : TextCell(value.DebugString());
}

absl::Status PrintRow(const Columns& columns, dynpb::MessageView message) {
  std::string row;
  for (const Column& column : columns.all()) {
    const absl::StatusOr<std::string> cell = Cell(column, message);
    if (!cell.ok()) return cell.status();
    row += (&column == columns.all().data() ? "" : ",") + *cell;
  }
  std::cout << row << "\n";
  return absl::OkStatus();
}

absl::Status Run(const char* schema, const char* type_name) {
  const auto pool = dynpb::LoadSchema({schema});
  if (!pool.ok()) return pool.status();
  const MessageDescriptor* type = (*pool)->FindMessage(type_name);
  if (type == nullptr) return absl::NotFoundError("the schema lacks that type");

  const Columns columns(*type);
  for (const Column& column : columns.all()) {
    std::cout << (&column == columns.all().data() ? "" : ",") << column.heading;
  }
  std::cout << "\n";

  dynpb::FrameReader reader(dynpb::Framing::kDelimited);
  dynpb::DynamicMessage message(*type);
  std::string piece(size_t{64} << 10, '\0');
  while (std::cin && reader.status().ok()) {
    std::cin.read(piece.data(), static_cast<std::streamsize>(piece.size()));
    reader.Feed({piece.data(), static_cast<size_t>(std::cin.gcount())});
    if (!std::cin) reader.Close();
    for (dynpb::Frame frame; reader.Next(&frame);) {
      absl::Status status = message.ParseFromString(frame.payload);
      if (status.ok()) status = PrintRow(columns, message);
      if (status.ok()) continue;
      return {status.code(), "message " + std::to_string(frame.number) + ": " +
                                 std::string{status.message()}};
    }
  }
  if (std::cin.bad() || !std::cout.flush()) {
    return absl::DataLossError("cannot read the input, or write the output");
  }
  return reader.status();
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 3) {
    std::cerr << "usage: flatten SCHEMA TYPE < MESSAGES.delimited\n";
    return 2;
  }
  const absl::Status status = Run(argv[1], argv[2]);
  if (!status.ok()) std::cerr << status.message() << "\n";
  return status.ok() ? 0 : 1;
}
