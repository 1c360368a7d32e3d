#include "src/protoscope/disassemble.h"

#include <cstdint>
#include <iterator>
#include <string>
#include <utility>
#include <vector>

#include "src/base/status.h"
#include "src/descriptor/access.h"
#include "src/message/type_traits.h"
#include "src/protoscope/guess.h"
#include "src/protoscope/lexer.h"
#include "src/protoscope/listing.h"
#include "src/protoscope/literal.h"
#include "src/protoscope/notes.h"
#include "src/protoscope/overrides.h"
#include "src/protoscope/schema_match.h"
#include "src/reflection/find_any_type.h"
#include "src/wire/utf8.h"
#include "src/wire/varint.h"

namespace dynpb::internal {
namespace {

using Line = Listing::Line;

std::string_view Between(const char* begin, const char* end) {
  return {begin, static_cast<size_t>(end - begin)};
}
const char* EndOf(std::string_view bytes) {
  return bytes.data() + bytes.size();
}

// The message or group whose records are being listed.
struct Scope {
  const MessageDescriptor* type = nullptr;
  int depth = 0;
  const MessageDescriptor* any_type = nullptr;  // What an `Any`'s URL names.
};

// A record whose tag is read and described, but not yet listed.
struct Head {
  Line line;
  const char* value = nullptr;             // Just after the tag.
  const FieldDescriptor* field = nullptr;  // Null for an unknown field.
};

// Braces stand for a length or an end tag, so they suit only whole records.
enum class Form : bool { kBraces, kSpelledOut };

class Disassembler {
 public:
  Disassembler(std::string_view input, TextSink sink,
               const DisassembleOptions& options)
      : input_(input), options_(options), listing_(input, sink, options) {}

  absl::Status Run() {
    absl::StatusOr<Overrides> found = Overrides();
    if (options_.type != nullptr) {
      found = FindOverrides(input_, *options_.type, options_.limits);
    }
    if (found.ok()) overrides_ = std::move(*found);
    ListMessage(input_, {options_.type});
    if (fault_.ok()) {
      return found.ok() ? fault_
                        : At("marking overridden values", found.status());
    }
    listing_.PointAt(fault_offset_, fault_);
    return fault_;
  }

 private:
  void ListMessage(std::string_view bytes, const Scope& outermost) {
    std::vector<Scope> scopes = {outermost};  // Then the open groups.
    const char* end = EndOf(bytes);
    for (const char* p = bytes.data(); p < end;) {
      // Looks past a whole group, to learn whether it has an end.
      Record record;
      const Scan whole = ScanRecord(
          p, end, options_.limits.max_depth - outermost.depth, &record);
      const Form form =
          whole.ok() && !options_.explain ? Form::kBraces : Form::kSpelledOut;
      while (p < whole.at) {
        const Scan flat = ScanFlatRecord(p, end, &record);
        if (!flat.ok()) break;
        ListRecord(record, form, &scopes);
        p = flat.at;
      }
      if (!whole.ok()) return ListBroken(Between(p, end), whole, scopes.back());
    }
  }

  void ListRecord(const Record& record, Form form, std::vector<Scope>* scopes) {
    if (record.type == WireType::kEndGroup) {
      scopes->pop_back();
      Head head = ReadHead(record, form, {nullptr, scopes->back().depth});
      if (form == Form::kBraces) {
        head.line.tag = "";
        head.line.value = Cat(
            LongForm(MakeTag(record.number, record.type), record.bytes.size()),
            "}");
      }
      return listing_.Add(head.line);
    }
    Scope& scope = scopes->back();
    Head head = ReadHead(record, form, scope);
    if (record.type == WireType::kStartGroup) {
      if (form == Form::kBraces) head.line.value = "!{";
      listing_.Add(head.line);
      scopes->push_back(Inside(head, scope));
    } else if (record.type == WireType::kLengthDelimited) {
      ListDelimited(record, form, std::move(head), &scope);
    } else {
      ListNumber(record, std::move(head));
    }
  }

  Head ReadHead(const Record& record, Form form, const Scope& scope) const {
    Head head;
    uint32_t tag = 0;
    const char* start = record.bytes.data();
    head.value = ReadVarint32(start, EndOf(record.bytes), &tag);
    head.line.bytes = record.bytes;
    head.line.depth = scope.depth;
    head.line.tag =
        Cat(LongForm(tag, Between(start, head.value).size()), record.number,
            ":", form == Form::kBraces ? "" : kWireTypeWords[tag & 7]);
    if (scope.type == nullptr) return head;
    const SchemaMatch match = MatchRecord(*scope.type, record);
    if (match.known()) head.field = match.field;
    head.line.note = SchemaNote(match, record, /*with_type=*/options_.explain);
    if (const auto later = overrides_.find(start); later != overrides_.end()) {
      AddNote(Cat("overridden by the record at byte ", OffsetOf(later->second)),
              &head.line.note);
    }
    return head;
  }

  void ListNumber(const Record& record, Head head) {
    const std::string_view bytes = Between(head.value, EndOf(record.bytes));
    const FieldType type =
        head.field != nullptr ? head.field->type() : GuessNumberType(record);
    head.line.value = NumberLiteral(type, bytes);
    if (options_.explain && head.field == nullptr && record.value != 0) {
      AddNote(AlternativesNote(type, bytes), &head.line.note);
    }
    listing_.Add(head.line);
  }

  void ListDelimited(const Record& record, Form form, Head head, Scope* scope) {
    const std::string_view payload = record.payload;
    Scope inner = Inside(head, *scope);
    if (head.field != nullptr) FollowAny(record, scope, &inner);
    FieldType type = inner.type != nullptr   ? FieldType::kMessage
                     : head.field != nullptr ? TypeOf(*head.field, payload)
                                             : guesser_.Guess(payload);
    Line& line = head.line;
    if (head.field != nullptr) CheckPayload(*head.field, payload, &line);
    LimitDepth(inner, &type, &line);

    line.bytes = Between(record.bytes.data(), payload.data());
    line.value =
        LongForm(payload.size(), Between(head.value, payload.data()).size());
    if (form == Form::kSpelledOut) {
      Append(&line.value, payload.size());
      listing_.Add(line);
      return ListPayload(payload, type, head.field, inner);
    }
    if (payload.empty() || type != FieldType::kMessage) {
      const Row row = payload.empty() ? Row() : FirstRow(type, payload);
      if (row.size == payload.size()) {
        Append(&line.value, "{", row.text, "}");
        AddNote(RowNote(head.field, payload), &line.note);
        return listing_.Add(line);
      }
    }
    line.value += "{";
    listing_.Add(line);
    ListPayload(payload, type, head.field, inner);
    listing_.Add({{}, scope->depth, "", "}", ""});
  }

  void ListPayload(std::string_view payload, FieldType type,
                   const FieldDescriptor* field, const Scope& scope) {
    if (type == FieldType::kMessage) return ListMessage(payload, scope);
    while (!payload.empty()) {
      Row row = FirstRow(type, payload);
      const std::string_view bytes = payload.substr(0, row.size);
      listing_.Add(
          {bytes, scope.depth, "", std::move(row.text), RowNote(field, bytes)});
      payload.remove_prefix(row.size);
    }
  }

  // Lists `rest`, which starts with the record that holds `fault`.
  void ListBroken(std::string_view rest, const Scan& fault,
                  const Scope& scope) {
    const char* end = EndOf(rest);
    Head head;
    head.line = {rest.substr(0, 0), scope.depth, "", "", ""};
    Record record;
    uint32_t tag = 0;
    if (const char* next = ReadVarint32(rest.data(), end, &tag)) {
      record.number = TagNumber(tag);
      record.type = TagType(tag);
      head.line.bytes = record.bytes = Between(rest.data(), next);
      const bool named = (tag & 7) < std::size(kWireTypeWords);
      head.line.tag =
          Cat(LongForm(tag, record.bytes.size()), record.number, ":",
              named ? Cat(kWireTypeWords[tag & 7]) : Cat(tag & 7));
    }
    Scope inner = {nullptr, scope.depth};
    FieldType type = FieldType::kBytes;
    if (fault.fault == WireFault::kLengthPastEnd) {
      // What is left of a truncated payload is still worth reading.
      head = ReadHead(record, Form::kSpelledOut, scope);
      const char* payload =
          head.value + NumberSize(FieldType::kUint64, Between(head.value, end));
      head.line.bytes = Between(rest.data(), payload);
      head.line.value =
          NumberLiteral(FieldType::kUint64, Between(head.value, payload));
      inner = Inside(head, scope);
      type = head.field != nullptr
                 ? TypeOf(*head.field, Between(payload, end))
                 : guesser_.GuessCutShort(Between(payload, end));
    }
    rest.remove_prefix(head.line.bytes.size());
    Report(fault.fault, fault.at, &head.line);
    if (fault.fault == WireFault::kLengthPastEnd) {
      Append(&head.line.note, " (", rest.size(), " left)");
      LimitDepth(inner, &type, &head.line);
    } else if (guesser_.IsText(rest)) {
      type = FieldType::kString;
    }
    listing_.Add(head.line);
    ListPayload(rest, type, head.field, inner);
  }

  static Scope Inside(const Head& head, const Scope& outer) {
    return {head.field != nullptr ? head.field->message_type() : nullptr,
            outer.depth + 1};
  }

  // Gives the value of an `Any` the type that the URL before it names.
  void FollowAny(const Record& record, Scope* scope, Scope* inner) const {
    if (DescriptorAccess::well_known(*scope->type) != WellKnown::kAny) return;
    if (record.number == 1) {
      scope->any_type = FindAnyType(record.payload, nullptr, *scope->type,
                                    options_.type->file().pool());
    } else {
      inner->type = scope->any_type;
    }
  }

  FieldType TypeOf(const FieldDescriptor& field, std::string_view payload) {
    const bool text =
        field.type() == FieldType::kBytes && guesser_.IsText(payload);
    return text ? FieldType::kString : field.type();
  }

  static std::string RowNote(const FieldDescriptor* field,
                             std::string_view row) {
    return field != nullptr && field->enum_type() != nullptr
               ? PackedEnumNote(*field->enum_type(), row)
               : "";
  }

  // Reports the faults that only a schema shows.
  void CheckPayload(const FieldDescriptor& field, std::string_view payload,
                    Line* line) {
    if (field.validates_utf8() && !IsValidUtf8(payload)) {
      Report(WireFault::kBadUtf8, payload.data() + ValidUtf8Prefix(payload),
             line);
    }
    if (WireTypeOf(field.type()) == WireType::kLengthDelimited) return;
    while (const size_t size = NumberSize(field.type(), payload)) {
      payload.remove_prefix(size);
    }
    if (!payload.empty()) {
      Report(VarintFault(payload.data(), EndOf(payload)), payload.data(), line);
    }
  }

  void LimitDepth(const Scope& inner, FieldType* type, Line* line) {
    if (*type != FieldType::kMessage ||
        inner.depth <= options_.limits.max_depth) {
      return;
    }
    *type = FieldType::kBytes;
    Report(WireFault::kTooDeep, line->bytes.data(), line);
  }

  void Report(WireFault fault, const char* at, Line* line) {
    const absl::Status status =
        FaultStatus(fault, OffsetOf(at), options_.limits.max_depth);
    AddNote(Cat("error: ", status.message()), &line->note);
    line->faulty = true;
    if (!fault_.ok()) return;
    fault_ = status;
    fault_offset_ = OffsetOf(at);
  }

  size_t OffsetOf(const char* p) const {
    return Between(input_.data(), p).size();
  }

  std::string_view input_;
  const DisassembleOptions& options_;
  Listing listing_;
  PayloadGuesser guesser_;
  Overrides overrides_;
  absl::Status fault_;  // The first.
  size_t fault_offset_ = 0;
};

}  // namespace

absl::Status Disassemble(std::string_view bytes, TextSink sink,
                         const DisassembleOptions& options) {
  return Disassembler(bytes, sink, options).Run();
}

}  // namespace dynpb::internal
