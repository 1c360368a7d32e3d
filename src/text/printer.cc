#include "src/text/printer.h"

#include <cstddef>
#include <cstdint>
#include <ostream>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/base/attributes.h"
#include "src/base/limit_errors.h"
#include "src/base/memory_budget.h"
#include "src/base/status.h"
#include "src/descriptor/access.h"
#include "src/message/map_storage.h"
#include "src/message/slots.h"
#include "src/message/type_traits.h"
#include "src/reflection/find_any_type.h"
#include "src/reflection/handle_access.h"
#include "src/reflection/read_value.h"
#include "src/text/names.h"
#include "src/text/unknown_fields.h"
#include "src/text/writer.h"
#include "src/wire/record.h"

namespace dynpb {
namespace internal {
namespace {

enum class Reader : uint8_t {
  kProgram,
  kPerson,  // What is past a limit is left out.
};

// Each method that returns a bool returns false once the printing has failed.
// What is not inlined stays out of the recursion's frames.
class Printer {
 public:
  Printer(const TextPrintOptions& options, Reader reader,
          const DescriptorPool* pool, AnyPayloads& payloads)
      : options_(options),
        reader_(reader),
        pool_(pool),
        payloads_(payloads),
        writer_(options.single_line, MaxMessageBytes(options.limits)) {}

  void PrintMessage(const MessageView& message) {
    if (pool_ == nullptr) pool_ = &message.descriptor().file().pool();
    PrintFields(HandleAccess::layout(message), HandleAccess::block(message), 0);
  }

  // A value on its own, without a field's name.
  void PrintBare(const Value& value) {
    if (const EnumValueDescriptor* named = value.enum_value()) {
      return writer_.Word(named->name());
    }
    value.Visit([this](auto held) { PrintHeld(held); });
  }

  absl::Status status() const {
    return writer_.overflowed() ? TooLarge(options_.limits) : status_;
  }
  std::string& text() { return writer_.text(); }

 private:
  template <typename Number>
  void PrintHeld(Number number) {
    writer_.Number(number);
  }
  void PrintHeld(std::string_view text) {
    writer_.String(text, Escaping::kUtf8);
  }
  void PrintHeld(MessageView message) {
    writer_.Word("{");
    PrintMessage(message);
    writer_.Word(" }");
  }
  void PrintHeld(ListView list) {
    writer_.Word("[");
    for (auto each = list.begin(); each != list.end(); ++each) {
      if (writer_.overflowed()) return;
      if (each != list.begin()) writer_.Word(", ");
      PrintBare(*each);
    }
    writer_.Word("]");
  }
  void PrintHeld(MapView map) {
    const Field& field = HandleAccess::field(map);
    std::vector<const Block*> sorted;
    if (const char* slot = FindSlot(HandleAccess::message(map), field)) {
      AppendSortedEntries(field, ListIn(slot), &sorted);
    }
    writer_.Word("{");
    for (const Block* entry : sorted) {
      if (writer_.overflowed()) return;
      if (entry != sorted.front()) writer_.Word(", ");
      PrintBare(PartOf(*entry, KeyField(field)));
      writer_.StartValue();
      PrintBare(PartOf(*entry, ValueField(field)));
    }
    writer_.Word("}");
  }

  bool PrintFields(const Layout& layout, const Block& message, int depth) {
    if (depth > options_.limits.max_depth && depth > 0) return OmitTooDeep();
    return (layout.well_known() == WellKnown::kAny
                ? PrintAny(layout, message, depth)
                : PrintKnownFields(layout, message, depth)) &&
           (UnknownFields(message).empty() ||
            PrintUnknownFields(layout, UnknownFields(message), depth));
  }

  bool PrintKnownFields(const Layout& layout, const Block& message, int depth) {
    return ForEachField(layout, message,
                        [&](const Field& field, const char* slot) {
                          return PrintField(field, slot, depth);
                        });
  }

  bool PrintField(const Field& field, const char* slot, int depth) {
    if (IsSecret(field)) return PrintRedacted(field);
    if (field.is_map()) return PrintMap(field, ListIn(slot), depth);
    if (!field.is_list()) return PrintValue(field, slot, depth);
    const List& list = ListIn(slot);
    for (size_t i = 0; i < list.size; ++i) {
      if (!PrintValue(field, list.at(i, field.value_size), depth)) return false;
    }
    return true;
  }

  ABSL_ATTRIBUTE_NOINLINE bool PrintMap(const Field& field, const List& entries,
                                        int depth) {
    std::vector<const Block*> sorted;
    AppendSortedEntries(field, entries, &sorted);
    for (const Block* entry : sorted) {
      StartField(field);
      if (!PrintSubmessage(field.child(), *entry, depth)) return false;
    }
    return true;
  }

  bool PrintValue(const Field& field, const char* slot, int depth) {
    StartField(field);
    return field.is_message()
               ? PrintSubmessage(field.child(), MessageIn(slot), depth)
               : PrintScalar(field, slot);
  }

  // These two print what follows the field's name.
  bool PrintSubmessage(const Layout& layout, const Block& message,
                       int parent_depth) {
    writer_.Open();
    if (!PrintFields(layout, message, parent_depth + 1)) return false;
    writer_.Close();
    return !writer_.overflowed();
  }

  ABSL_ATTRIBUTE_NOINLINE bool PrintScalar(const Field& field,
                                           const char* slot) {
    writer_.StartValue();
    VisitType(field.type, [&](auto traits) {
      using Traits = decltype(traits);
      if constexpr (Traits::kType == FieldType::kEnum) {
        const auto number = Load<int32_t>(slot);
        const auto* value = field.descriptor->enum_type()->FindValue(number);
        value != nullptr ? writer_.Word(value->name()) : writer_.Number(number);
      } else if constexpr (Traits::kIsNumber) {
        writer_.Number(Load<typename Traits::Type>(slot));
      } else if constexpr (Traits::kIsString) {
        const bool utf8 =
            options_.unescaped_utf8 && Traits::kType == FieldType::kString;
        writer_.String(StringIn(slot),
                       utf8 ? Escaping::kUtf8 : Escaping::kAscii);
      }
    });
    writer_.EndField();
    return !writer_.overflowed();
  }

  ABSL_ATTRIBUTE_NOINLINE bool PrintAny(const Layout& layout, const Block& any,
                                        int depth) {
    const std::string_view url = AnyUrl(layout, any);
    const MessageDescriptor* type =
        options_.expand_any && IsTypeUrl(url)
            ? FindAnyType(url, options_.find_any_type, layout.type(), *pool_)
            : nullptr;
    if (type == nullptr) return PrintUnexpanded(layout, any, depth);

    const Layout& inner = Layout::Of(*type);
    AnyPayloads::Payload payload(payloads_);
    absl::Status status =
        payload.Parse(AnyValue(layout, any), inner, depth + 1);
    if (absl::IsResourceExhausted(status) && reader_ == Reader::kProgram) {
      return Fail(std::move(status));
    }
    if (!status.ok()) return PrintUnexpanded(layout, any, depth);
    StartBracketed(url);
    return PrintSubmessage(inner, payload.message(), depth);
  }

  // The raw bytes would give the payload's secrets away.
  ABSL_ATTRIBUTE_NOINLINE bool PrintUnexpanded(const Layout& layout,
                                               const Block& any, int depth) {
    return ForEachField(layout, any, [&](const Field& field, const char* slot) {
      return options_.redact && &field == &AnyValueField(layout)
                 ? PrintRedacted(field)
                 : PrintField(field, slot, depth);
    });
  }

  ABSL_ATTRIBUTE_NOINLINE bool PrintUnknownFields(const Layout& layout,
                                                  std::string_view records,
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
        writer_.StartField();
        writer_.Number(record.number);
        EndRedacted();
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
    return options_.redact && DescriptorAccess::debug_redact(*field.descriptor);
  }

  bool PrintRedacted(const Field& field) {
    StartField(field);
    EndRedacted();
    return !writer_.overflowed();
  }

  void EndRedacted() {
    writer_.StartValue();
    writer_.Word(kRedacted);
    writer_.EndField();
  }

  ABSL_ATTRIBUTE_NOINLINE bool OmitTooDeep() {
    if (reader_ == Reader::kProgram) {
      return Fail(TooDeep(options_.limits.max_depth));
    }
    writer_.StartField();
    writer_.Word("...");
    writer_.EndField();
    return true;
  }

  ABSL_ATTRIBUTE_NOINLINE void StartField(const Field& field) {
    const FieldDescriptor& descriptor = *field.descriptor;
    if (descriptor.is_extension()) {
      return StartBracketed(ExtensionTextName(descriptor));
    }
    writer_.StartField();
    writer_.Word(TextName(descriptor));
  }

  void StartBracketed(std::string_view name) {
    writer_.StartField();
    writer_.Word("[");
    writer_.Word(name);
    writer_.Word("]");
  }

  bool Fail(absl::Status status) {
    status_ = std::move(status);
    return false;
  }

  const TextPrintOptions& options_;
  Reader reader_;
  const DescriptorPool* pool_;  // That of the outermost message.
  AnyPayloads& payloads_;
  TextWriter writer_;
  absl::Status status_;
};

// Runs `print` on a printer for people, with the default limits.
template <typename Print>
std::string DebugText(Print print) {
  const TextPrintOptions options = DebugOptions();
  MemoryBudget budget(options.limits, 0);
  AnyPayloads payloads(options.limits, budget, AnyPayloads::Input::kUncounted);
  Printer printer(options, Reader::kPerson, nullptr, payloads);
  print(printer);
  if (!printer.status().ok()) printer.text().append(" ...");
  return std::move(printer.text());
}

}  // namespace

TextPrintOptions DebugOptions() {
  TextPrintOptions options;
  options.single_line = true;
  options.unescaped_utf8 = true;
  options.expand_any = true;
  options.redact = true;
  return options;
}

absl::Status PrintForPeople(const Value& value, const TextPrintOptions& options,
                            const DescriptorPool& pool, AnyPayloads& payloads,
                            std::string* out) {
  Printer printer(options, Reader::kPerson, &pool, payloads);
  printer.PrintBare(value);
  DYNPB_RETURN_IF_ERROR(printer.status());
  *out = std::move(printer.text());
  return absl::OkStatus();
}

}  // namespace internal

absl::Status PrintText(MessageView message, std::string* out,
                       const TextPrintOptions& options) {
  using internal::AnyPayloads;
  internal::MemoryBudget budget(options.limits, 0);
  AnyPayloads payloads(options.limits, budget, AnyPayloads::Input::kUncounted);
  internal::Printer printer(options, internal::Reader::kProgram, nullptr,
                            payloads);
  printer.PrintMessage(message);
  if (const absl::Status status = printer.status(); !status.ok()) {
    return internal::At(message.descriptor().full_name(), status);
  }
  *out = std::move(printer.text());
  return absl::OkStatus();
}

std::string MessageView::DebugString() const {
  return internal::DebugText([this](auto& out) { out.PrintMessage(*this); });
}

std::string Value::DebugString() const {
  return internal::DebugText([this](auto& out) { out.PrintBare(*this); });
}

std::ostream& operator<<(std::ostream& out, const MessageView& view) {
  return out << view.DebugString();
}

std::ostream& operator<<(std::ostream& out, const Value& value) {
  return out << value.DebugString();
}

}  // namespace dynpb
