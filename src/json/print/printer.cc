#include "src/json/print/printer.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "absl/base/attributes.h"
#include "src/base/limit_errors.h"
#include "src/base/status.h"
#include "src/json/print/restyle.h"
#include "src/json/scan/bytes_text.h"
#include "src/json/scan/escape.h"
#include "src/json/scan/json_types.h"
#include "src/json/scan/write_scalar.h"
#include "src/message/cell.h"
#include "src/message/map_storage.h"
#include "src/message/required.h"
#include "src/message/slots.h"
#include "src/message/walk.h"

namespace dynpb::internal::json {
namespace {

Utf8 Utf8Of(const Field& field) {
  return field.descriptor->validates_utf8() ? Utf8::kValid : Utf8::kUnchecked;
}

}  // namespace

Printer::~Printer() {
  memory_->payloads.Reset();
  std::vector<const Block*>& entries = memory_->entries;
  entries.clear();
  if (memory_->entries_retention.ShouldFree(
          most_entries_ * sizeof(void*), entries.capacity() * sizeof(void*))) {
    entries = std::vector<const Block*>();
  }
}

absl::Status Printer::PrintMessage(const Layout& layout, const Block& message,
                                   std::string* out) {
  const auto write = [&](char* start) {
    char* end = WriteMessage(layout, message, 0, start);
    return end == nullptr ? end : RequireFields(layout, message, end);
  };
  return Run(layout, write, out);
}

absl::Status Printer::PrintField(const Layout& layout, const Block& message,
                                 const Field& field, std::string* out) {
  const auto write = [&](char* start) {
    char* end = WriteField(field, FindSlot(message, field), 0, start);
    return end == nullptr ? FailedIn(field) : end;
  };
  return Run(layout, write, out);
}

char* Printer::RequireFields(const Layout& layout, const Block& message,
                             char* out) {
  if (!may_lack_required_ || options_.allow_partial) return out;
  failure_ = CheckRequired(layout, message);
  return failure_.ok() ? out : nullptr;
}

absl::Status Printer::Run(const Layout& root,
                          absl::FunctionRef<char*(char*)> write,
                          std::string* out) {
  root_ = &root;
  const char* end = write(buffer_.Start(MaxMessageBytes(options_.limits)));
  const std::optional<std::string_view> json =
      end == nullptr ? std::nullopt : FinishText(end, options_, buffers_);
  if (!json) return Failure();
  out->assign(*json);
  return absl::OkStatus();
}

template <typename Traits>
ABSL_ATTRIBUTE_ALWAYS_INLINE inline char* Printer::WriteValue(
    const Field& field, typename Traits::Type value, int depth, char* out) {
  if constexpr (Traits::kIsMessage) {
    return WriteMessage(field.child(), *value, depth + 1, out);
  } else if constexpr (Traits::kType == FieldType::kString) {
    return WriteString(value.view(), Utf8Of(field), buffer_, out);
  } else if constexpr (Traits::kType == FieldType::kBytes) {
    return WriteBytes(value.view(), FormOf(field, options_), buffer_, out);
  } else if constexpr (Traits::kType == FieldType::kEnum) {
    return WriteEnum(EnumTables::Of(field), value, options_, buffer_, out);
  } else {
    return WriteScalar(value, options_, out);
  }
}

ABSL_ATTRIBUTE_ALWAYS_INLINE inline char* Printer::WritePresent(
    const Field& field, const char* slot, int depth, char* out) {
  return VisitJsonType(
      field.type, [&](auto traits) ABSL_ATTRIBUTE_ALWAYS_INLINE {
        using Traits = decltype(traits);
        if (!field.is_repeated()) {
          return WriteValue<Traits>(field, Load<typename Traits::Type>(slot),
                                    depth, out);
        }
        return Traits::kIsMessage && field.is_map()
                   ? WriteMap(field, ListIn(slot), depth, out)
                   : WriteList<Traits>(field, ListIn(slot), depth, out);
      });
}

char* Printer::WriteMessage(const Layout& layout, const Block& message,
                            int depth, char* out) {
  if (depth > options_.limits.max_depth) {
    return Fail(TooDeep(options_.limits.max_depth));
  }
  if (layout.well_known() != WellKnown::kNone) {
    return WriteWellKnown(layout, message, depth, out);
  }
  *out++ = '{';
  return WriteMembers(layout, message, depth, out);
}

char* Printer::WriteMembers(const Layout& layout, const Block& message,
                            int depth, char* out) {
  may_lack_required_ |= MayLackRequired(layout, message);
  if (ABSL_PREDICT_FALSE(options_.print_defaults || HasPages(message))) {
    return WriteMembersInFull(layout, message, depth, out);
  }
  const Field* fields = layout.fields().data();
  const Snippet* keys =
      MessageTables::Of(layout).keys(options_.use_proto_names);
  for (uint64_t bits = message.present; bits != 0; bits &= bits - 1) {
    const int index = absl::countr_zero(bits);
    const Field& field = fields[index];
    if (!buffer_.Reserve(out, keys[index].size())) return nullptr;
    out = keys[index].Write(out);
    out = WritePresent(field, message.at(field.offset), depth, out);
    if (ABSL_PREDICT_FALSE(out == nullptr)) return FailedIn(field);
    *out++ = ',';
  }
  return Close('}', out);
}

char* Printer::WriteMembersInFull(const Layout& layout, const Block& message,
                                  int depth, char* out) {
  const MessageTables& tables = MessageTables::Of(layout);
  const auto write = [&](const Field& field, const char* slot) {
    const Snippet& key =
        tables.keys(options_.use_proto_names)[layout.IndexOf(field)];
    if (!buffer_.Reserve(out, key.size())) return false;
    out = WriteField(field, slot, depth, key.Write(out));
    out = out == nullptr ? FailedIn(field) : WriteRaw(",", out);
    return out != nullptr;
  };
  const auto end = tables.without_presence().end();
  auto next = options_.print_defaults ? tables.without_presence().begin() : end;
  const auto write_defaults_below = [&](int number) {
    for (; next != end && (*next)->descriptor->number() < number; ++next) {
      if (FindSlot(message, **next) == nullptr && !write(**next, nullptr)) {
        return false;
      }
    }
    return true;
  };
  const bool ok =
      ForEachField(layout, message,
                   [&](const Field& field, const char* slot) {
                     return write_defaults_below(field.descriptor->number()) &&
                            write(field, slot);
                   }) &&
      write_defaults_below(INT32_MAX);
  return ok ? Close('}', out) : nullptr;
}

char* Printer::WriteField(const Field& field, const char* slot, int depth,
                          char* out) {
  return slot == nullptr ? WriteDefault(field, depth, out)
                         : WritePresent(field, slot, depth, out);
}

char* Printer::WriteDefault(const Field& field, int depth, char* out) {
  if (field.is_repeated()) return WriteRaw(field.is_map() ? "{}" : "[]", out);
  if (!field.is_message()) {
    return WriteField(field, Cell::Default(field).slot(), depth, out);
  }
  return field.child().well_known() == WellKnown::kValue
             ? WriteRaw("null", out)
             : WriteMessage(field.child(), kEmptyMessage, depth + 1, out);
}

template <typename Traits>
ABSL_ATTRIBUTE_NOINLINE char* Printer::WriteList(const Field& field,
                                                 const List& list, int depth,
                                                 char* out) {
  using Type = typename Traits::Type;
  *out++ = '[';
  for (const Type& element : list.elements<Type>()) {
    if (!buffer_.Reserve(out, 0)) return nullptr;
    out = WriteValue<Traits>(field, element, depth, out);
    if (ABSL_PREDICT_FALSE(out == nullptr)) {
      return FailedAt(static_cast<size_t>(&element - list.data<Type>()));
    }
    *out++ = ',';
  }
  return Close(']', out);
}

char* Printer::WriteMap(const Field& map, const List& entries, int depth,
                        char* out) {
  if (depth >= options_.limits.max_depth) {
    return Fail(TooDeep(options_.limits.max_depth));
  }
  // Maps inside this one push their entries too, so the vector may move.
  std::vector<const Block*>& sorted = memory_->entries;
  const size_t first = sorted.size();
  if (options_.deterministic) {
    AppendSortedEntries(map, entries, &sorted);
    most_entries_ = std::max(most_entries_, sorted.size());
  }
  const Layout& layout = map.child();
  *out++ = '{';
  for (size_t i = 0; i < entries.size; ++i) {
    const Block* entry =
        options_.deterministic ? sorted[first + i] : entries.data<Block*>()[i];
    out = WriteEntry(layout, *entry, depth + 1, out);
    if (out == nullptr) return nullptr;
    *out++ = ',';
  }
  if (options_.deterministic) sorted.resize(first);
  return Close('}', out);
}

inline char* Printer::WriteEntry(const Layout& layout, const Block& entry,
                                 int depth, char* out) {
  const Field& key = layout.fields()[0];
  const Field& value = layout.fields()[1];
  const char* key_slot = entry.at(key.offset);
  if (!buffer_.Reserve(out, 0)) return nullptr;
  out = key.is_string()
            ? WriteString(StringIn(key_slot), Utf8Of(key), buffer_, out)
            : WriteNumericKey(key.type, key_slot, out);
  if (out == nullptr || !buffer_.Reserve(out, 1)) return nullptr;
  *out++ = ':';
  out = WriteField(value, entry.at(value.offset), depth, out);
  return out == nullptr ? FailedAtKey(key, key_slot) : out;
}

char* Printer::Fail(absl::Status why) {
  failure_ = std::move(why);
  return nullptr;
}

char* Printer::FailedIn(const Field& field) {
  failure_path_.push_back(Cat(".", PathName(field)));
  return nullptr;
}

char* Printer::FailedAt(size_t index) {
  failure_path_.push_back(Cat("[", index, "]"));
  return nullptr;
}

char* Printer::FailedAtKey(const Field& key, const char* slot) {
  char number[2 * kMaxNumberSize];
  const std::string text =
      key.is_string()
          ? Quoted(StringIn(slot))
          : std::string(number, WriteNumericKey(key.type, slot, number));
  failure_path_.push_back(Cat("[", text, "]"));
  return nullptr;
}

absl::Status Printer::Failure() const {
  if (failure_.ok()) return TooLarge(options_.limits);
  if (failure_path_.empty()) return failure_;
  constexpr size_t kStepsShown = 24;
  std::string path(root_->type().full_name());
  for (size_t i = 1; i <= std::min(failure_path_.size(), kStepsShown); ++i) {
    path += failure_path_[failure_path_.size() - i];
  }
  return At(failure_path_.size() > kStepsShown ? path + "..." : path, failure_);
}

}  // namespace dynpb::internal::json
