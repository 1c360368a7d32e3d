// `PrintText`, and the debug form of a message.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <ostream>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "dynpb/text_format.h"
#include "src/base/limit_errors.h"
#include "src/base/memory_budget.h"
#include "src/base/status.h"
#include "src/codec/parser.h"
#include "src/descriptor/access.h"
#include "src/message/map_storage.h"
#include "src/message/slots.h"
#include "src/message/type_traits.h"
#include "src/reflection/handle_access.h"
#include "src/text/names.h"
#include "src/text/unknown_fields.h"
#include "src/text/writer.h"
#include "src/wire/record.h"

namespace dynpb {
namespace internal {
namespace {

enum class Reader : uint8_t {
  kProgram,
  // Secrets are hidden, and what is nested too deep is left out.
  kPerson,
};

// Each method that returns a bool returns false once the printing has failed.
class Printer {
 public:
  Printer(MessageView root, const TextPrintOptions& options, Reader reader)
      : root_(root),
        options_(options),
        reader_(reader),
        writer_(options.single_line, MaxMessageBytes(options.limits)),
        payload_limits_(options.limits) {}

  absl::Status Print() {
    PrintFields(HandleAccess::layout(root_), HandleAccess::block(root_), 0);
    if (writer_.overflowed()) status_ = TooLarge(options_.limits);
    if (status_.ok()) return absl::OkStatus();
    return At(root_.descriptor().full_name(), status_);
  }

  std::string& text() { return writer_.text(); }

 private:
  bool PrintFields(const Layout& layout, const Block& message, int depth) {
    if (depth > options_.limits.max_depth && depth > 0) return OmitTooDeep();
    const bool expand =
        options_.expand_any && layout.well_known() == WellKnown::kAny;
    return (expand ? PrintAny(layout, message, depth)
                   : PrintKnownFields(layout, message, depth)) &&
           PrintUnknownFields(layout, UnknownFields(message), depth);
  }

  bool PrintKnownFields(const Layout& layout, const Block& message, int depth) {
    return ForEachField(layout, message,
                        [&](const Field& field, const char* slot) {
                          return PrintField(field, slot, depth);
                        });
  }

  bool PrintField(const Field& field, const char* slot, int depth) {
    const FieldDescriptor& descriptor = *field.descriptor;
    std::string bracketed;
    if (descriptor.is_extension()) {
      bracketed = Cat("[", ExtensionTextName(descriptor), "]");
    }
    const std::string_view name =
        bracketed.empty() ? TextName(descriptor) : bracketed;
    if (IsSecret(field)) return PrintRedacted(name);
    if (field.is_map()) return PrintMap(name, field, ListIn(slot), depth);
    if (!field.is_list()) return PrintValue(name, field, slot, depth);
    const List& list = ListIn(slot);
    for (size_t i = 0; i < list.size; ++i) {
      const char* element = list.at(i, field.value_size);
      if (!PrintValue(name, field, element, depth)) return false;
    }
    return true;
  }

  bool PrintMap(std::string_view name, const Field& field, const List& entries,
                int depth) {
    std::vector<const Block*> sorted;
    AppendSortedEntries(field, entries, &sorted);
    for (const Block* entry : sorted) {
      if (!PrintSubmessage(name, field.child(), *entry, depth)) return false;
    }
    return true;
  }

  bool PrintValue(std::string_view name, const Field& field, const char* slot,
                  int depth) {
    if (field.is_message()) {
      return PrintSubmessage(name, field.child(), MessageIn(slot), depth);
    }
    StartField(name);
    writer_.StartValue();
    PrintScalar(field, slot);
    writer_.EndField();
    return !writer_.overflowed();
  }

  bool PrintSubmessage(std::string_view name, const Layout& layout,
                       const Block& message, int parent_depth) {
    StartField(name);
    writer_.Open();
    if (!PrintFields(layout, message, parent_depth + 1)) return false;
    writer_.Close();
    return !writer_.overflowed();
  }

  void PrintScalar(const Field& field, const char* slot) {
    if (field.type == FieldType::kEnum) {
      const EnumValueDescriptor* value =
          field.descriptor->enum_type()->FindValue(Load<int32_t>(slot));
      if (value != nullptr) return writer_.Word(value->name());
    }
    VisitType(field.type, [&](auto traits) {
      using Traits = decltype(traits);
      if constexpr (Traits::kIsNumber) {
        writer_.Number(Load<typename Traits::Type>(slot));
      } else if constexpr (Traits::kIsString) {
        const bool utf8 =
            options_.unescaped_utf8 && Traits::kType == FieldType::kString;
        writer_.String(StringIn(slot),
                       utf8 ? Escaping::kUtf8 : Escaping::kAscii);
      }
    });
  }

  bool PrintAny(const Layout& layout, const Block& any, int depth) {
    const Field& url_field = layout.fields()[0];
    const Field& value_field = layout.fields()[1];
    const auto url = GetOrZero<StoredString>(any, url_field).view();
    const MessageDescriptor* type = ResolveTypeUrl(
        url, options_.find_any_type, root_.descriptor().file().pool());
    if (type == nullptr) return PrintKnownFields(layout, any, depth);

    const auto bytes = GetOrZero<StoredString>(any, value_field).view();
    const absl::Status status = IsTypeUrl(url)
                                    ? PrintPayload(url, *type, bytes, depth)
                                    : Invalid("not a URL for brackets");
    if (status.ok()) return status_.ok() && !writer_.overflowed();
    if (reader_ == Reader::kPerson) {
      // The raw bytes would give the payload's secrets away.
      const char* slot = FindSlot(any, url_field);
      return (slot == nullptr || PrintField(url_field, slot, depth)) &&
             PrintRedacted(value_field.descriptor->name());
    }
    if (absl::IsResourceExhausted(status)) return Fail(status);
    return PrintKnownFields(layout, any, depth);
  }

  // Prints nothing, and returns why, if `bytes` don't parse.
  absl::Status PrintPayload(std::string_view url, const MessageDescriptor& type,
                            std::string_view bytes, int depth) {
    if (depth >= options_.limits.max_depth) {
      return TooDeep(options_.limits.max_depth);
    }
    const Layout& layout = Layout::Of(type);
    Arena arena;
    Block& payload = NewMessage(layout, arena);
    ParseOptions parse;
    parse.allow_partial = true;
    parse.alias_input = true;  // Or each level would copy all the deeper ones.
    parse.limits = payload_limits_;
    DYNPB_RETURN_IF_ERROR(
        MergeBinary(bytes, layout, payload, arena, parse, depth + 1));

    const size_t budget = MemoryBudget(parse.limits, bytes.size()).limit();
    payload_limits_.max_memory_bytes = budget - std::min(budget, arena.used());
    payload_limits_.max_memory_per_input_byte = 0;
    PrintSubmessage(Cat("[", url, "]"), layout, payload, depth);
    payload_limits_ = parse.limits;
    return absl::OkStatus();
  }

  bool PrintUnknownFields(const Layout& layout, std::string_view records,
                          int depth) {
    const int levels = options_.limits.max_depth - depth;
    const char* const end = records.data() + records.size();
    for (const char* p = records.data(); p != end && !writer_.overflowed();) {
      Record record;
      const Scan scan = ScanRecord(p, end, levels, &record);
      if (!scan.ok()) return OmitTooDeep();  // They are well-formed.
      p = scan.at;
      // A secret is among them if its wire type or enum value is unexpected.
      const Field* field = layout.Find(record.number);
      if (field != nullptr && IsSecret(*field)) {
        PrintRedacted(Cat(record.number));
      } else if (layout.is_message_set()) {
        PrintUnknownItem(record, writer_);
      } else if (field != nullptr && field->type == FieldType::kEnum) {
        PrintUnknownEnum(record, writer_);
      } else {
        PrintUnknownField(record, writer_);
      }
    }
    return !writer_.overflowed();
  }

  bool IsSecret(const Field& field) const {
    return reader_ == Reader::kPerson &&
           DescriptorAccess::debug_redact(*field.descriptor);
  }

  bool PrintRedacted(std::string_view name) {
    StartField(name);
    writer_.Word(": [REDACTED]");
    writer_.EndField();
    return !writer_.overflowed();
  }

  bool OmitTooDeep() {
    if (reader_ == Reader::kProgram) {
      return Fail(TooDeep(options_.limits.max_depth));
    }
    StartField("...");
    writer_.EndField();
    return true;
  }

  void StartField(std::string_view name) {
    writer_.StartField();
    writer_.Word(name);
  }

  bool Fail(absl::Status status) {
    status_ = std::move(status);
    return false;
  }

  MessageView root_;
  const TextPrintOptions& options_;
  Reader reader_;
  TextWriter writer_;
  // The payloads inside a payload share the outermost one's memory budget.
  Limits payload_limits_;
  absl::Status status_;
};

}  // namespace
}  // namespace internal

absl::Status PrintText(MessageView message, std::string* out,
                       const TextPrintOptions& options) {
  internal::Printer printer(message, options, internal::Reader::kProgram);
  DYNPB_RETURN_IF_ERROR(printer.Print());
  *out = std::move(printer.text());
  return absl::OkStatus();
}

std::string MessageView::DebugString() const {
  TextPrintOptions options;
  options.single_line = true;
  options.unescaped_utf8 = true;
  options.expand_any = true;
  internal::Printer printer(*this, options, internal::Reader::kPerson);
  if (!printer.Print().ok()) printer.text().append(" ...");
  return std::move(printer.text());
}

std::ostream& operator<<(std::ostream& out, const MessageView& view) {
  return out << view.DebugString();
}

}  // namespace dynpb
