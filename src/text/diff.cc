#include "dynpb/diff.h"

#include <algorithm>
#include <ostream>
#include <utility>

#include "src/base/memory_budget.h"
#include "src/base/status.h"
#include "src/descriptor/access.h"
#include "src/message/map_storage.h"
#include "src/message/walk.h"
#include "src/reflection/comparison.h"
#include "src/reflection/read_value.h"
#include "src/text/printer.h"

namespace dynpb {
namespace internal {
namespace {

using Path = absl::Span<const PathStep>;

// The bytes of an `Any` that could not be looked into may hold a secret.
bool IsSecret(const PathStep& step) {
  if (step.kind != PathStep::Kind::kField) return false;
  const FieldDescriptor& field = *step.field->descriptor;
  return DescriptorAccess::debug_redact(field) ||
         (field.type() == FieldType::kBytes &&
          field.containing_type().well_known_type() == WellKnownType::kAny);
}

// Turns what a comparison finds into text.
class DiffWriter {
 public:
  DiffWriter(const DiffOptions& options, const DescriptorPool& pool,
             AnyPayloads& payloads)
      : options_(options), pool_(pool), payloads_(payloads) {
    print_.redact = options.redact;
    print_.find_any_type = options.find_any_type;
    print_.limits = options.limits;
  }

  // A `DifferenceSink`.
  bool Add(Path path, const std::optional<Value>& before,
           const std::optional<Value>& after) {
    if (options_.max_differences == 0) return false;
    status_ = TryAdd(path, before, after);
    return status_.ok() && differences_.size() < options_.max_differences;
  }

  absl::StatusOr<std::vector<Difference>> Finish() && {
    if (!status_.ok()) return status_;
    return std::move(differences_);
  }

 private:
  absl::Status TryAdd(Path path, const std::optional<Value>& before,
                      const std::optional<Value>& after) {
    const auto secret = options_.redact
                            ? std::find_if(path.begin(), path.end(), IsSecret)
                            : path.end();
    const bool is_secret = secret != path.end();
    const bool inside_secret = is_secret && secret + 1 != path.end();
    if (is_secret)
      path = path.first(static_cast<size_t>(secret + 1 - path.begin()));

    Difference difference;
    for (const PathStep& step : path) {
      DYNPB_RETURN_IF_ERROR(AppendStep(step, &difference.path));
    }
    if (inside_secret && !differences_.empty() &&
        differences_.back().path == difference.path) {
      return absl::OkStatus();
    }
    // The vector doubles, and holds the old array while it does.
    size_t size = 3 * sizeof(Difference) + difference.path.capacity();
    for (const auto& [value, text] : {std::pair(&before, &difference.before),
                                      std::pair(&after, &difference.after)}) {
      if (!value->has_value() && !inside_secret) continue;
      text->emplace(kRedacted);
      if (!is_secret) DYNPB_RETURN_IF_ERROR(Print(**value, &**text));
      size += (*text)->capacity();
    }
    if (!payloads_.budget().Charge(size)) return payloads_.budget().Exceeded();
    differences_.push_back(std::move(difference));
    return absl::OkStatus();
  }

  absl::Status AppendStep(const PathStep& step, std::string* out) {
    const char* const dot = out->empty() ? "" : ".";
    switch (step.kind) {
      case PathStep::Kind::kField:
        Append(out, dot, PathName(*step.field));
        break;
      case PathStep::Kind::kIndex:
        Append(out, "[", step.index, "]");
        break;
      case PathStep::Kind::kKey: {
        std::string key;
        DYNPB_RETURN_IF_ERROR(
            Print(PartOf(*step.entry, KeyField(*step.field)), &key));
        Append(out, "[", key, "]");
        break;
      }
      case PathStep::Kind::kPayload:
        Append(out, dot, "[", step.payload->full_name(), "]");
        break;
      case PathStep::Kind::kUnknown:
        Append(out, dot, "(unknown)");
    }
    return absl::OkStatus();
  }

  // Both sides' texts must fit, each in a string that has just doubled.
  absl::Status Print(const Value& value, std::string* out) {
    const size_t most = options_.limits.max_message_bytes;
    const size_t room = payloads_.budget().remaining() / 4;
    print_.limits.max_message_bytes = std::min(most, room);
    absl::Status status = PrintForPeople(value, print_, pool_, payloads_, out);
    return status.ok() || most <= room ? status : payloads_.budget().Exceeded();
  }

  const DiffOptions& options_;
  const DescriptorPool& pool_;
  AnyPayloads& payloads_;
  TextPrintOptions print_ = DebugOptions();
  std::vector<Difference> differences_;
  absl::Status status_;
};

}  // namespace
}  // namespace internal

absl::StatusOr<std::vector<Difference>> Diff(MessageView before,
                                             MessageView after,
                                             const DiffOptions& options) {
  using internal::AnyPayloads;
  internal::MemoryBudget budget(options.limits,
                                before.ByteSize() + after.ByteSize());
  AnyPayloads payloads(options.limits, budget, AnyPayloads::Input::kCounted);
  internal::DiffWriter writer(options, before.descriptor().file().pool(),
                              payloads);
  DYNPB_RETURN_IF_ERROR(Compare(
      before, after, options, payloads,
      [&writer](const auto&... found) { return writer.Add(found...); }));
  return std::move(writer).Finish();
}

std::ostream& operator<<(std::ostream& out, const Difference& each) {
  return out << each.path << (each.path.empty() ? "" : ": ")
             << each.before.value_or("(unset)") << " -> "
             << each.after.value_or("(unset)");
}

}  // namespace dynpb
