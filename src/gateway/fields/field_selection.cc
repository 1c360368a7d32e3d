#include "dynpb/field_selection.h"

#include <optional>
#include <utility>

#include "src/base/limit_errors.h"
#include "src/base/memory_budget.h"
#include "src/base/status.h"
#include "src/gateway/fields/field_option.h"
#include "src/gateway/fields/prune.h"
#include "src/gateway/fields/record_filter.h"
#include "src/gateway/fields/selection_plan.h"
#include "src/message/root.h"
#include "src/reflection/check_type.h"
#include "src/reflection/field_path.h"
#include "src/reflection/handle_access.h"

namespace dynpb {
namespace {

ParseOptions ForParsing(const SelectionOptions& options) {
  ParseOptions parse;
  parse.allow_partial = true;
  parse.discard_unknown_fields = options.discard_unknown_fields;
  parse.limits = options.limits;
  return parse;
}

absl::Status Serialize(MessageView message, std::string* out,
                       const SelectionOptions& options) {
  SerializeOptions serialize;
  serialize.allow_partial = true;
  serialize.limits = options.limits;
  return message.SerializeToString(out, serialize);
}

// Leaves no half-scrubbed message behind.
absl::Status Finish(absl::Status pruned, MessageRef message,
                    const SelectionOptions& options) {
  if (!pruned.ok()) {
    message.Clear();
  } else if (options.discard_unknown_fields) {
    message.DiscardUnknownFields();
  }
  return pruned;
}

}  // namespace

FieldSelection::FieldSelection(
    std::shared_ptr<const internal::SelectionPlan> plan)
    : plan_(std::move(plan)) {}

absl::StatusOr<FieldSelection> FieldSelection::FromPaths(
    const MessageDescriptor& type, const std::vector<std::string>& paths) {
  std::vector<internal::FieldPath> parsed;
  for (const std::string& path : paths) {
    DYNPB_ASSIGN_OR_RETURN(
        parsed.emplace_back(),
        internal::ParseFieldPath(type, path, internal::PathSyntax::kSelection,
                                 "path"));
  }
  return FieldSelection(internal::PlanPaths(type, parsed));
}

absl::StatusOr<FieldSelection> FieldSelection::FromOption(
    const MessageDescriptor& type, std::string_view option) {
  DYNPB_ASSIGN_OR_RETURN(const FieldDescriptor* found,
                         internal::FindFieldOption(type, option));
  absl::Status status;
  FieldSelection selection =
      FromPredicate(type, [&](const FieldDescriptor& field) {
        const absl::StatusOr<bool> has = internal::HasOption(field, *found);
        status.Update(has.status());
        return has.value_or(false);
      });
  if (!status.ok()) return status;
  return selection;
}

FieldSelection FieldSelection::FromPredicate(
    const MessageDescriptor& type,
    absl::FunctionRef<bool(const FieldDescriptor&)> selects) {
  return FieldSelection(internal::PlanPredicate(type, selects));
}

const MessageDescriptor& FieldSelection::type() const {
  return *plan_->keep_root->type;
}

absl::Status FieldSelection::Extract(std::string_view input, MessageRef out,
                                     const SelectionOptions& options) const {
  DYNPB_RETURN_IF_ERROR(internal::CheckType(out, type()));
  if (internal::HandleAccess::root(out).Owns(input.data())) {
    // A failed first parse would free the input that the second one needs.
    return Extract(std::string(input), out, options);
  }
  const Limits& limits = options.limits;
  std::optional<internal::FilteredRecords> records;
  if (input.size() <= internal::MaxMessageBytes(limits)) {
    records =
        internal::FilterRecords(input, *plan_->keep_root, limits.max_depth);
  }
  ParseOptions parse = ForParsing(options);
  parse.limits.max_memory_bytes =
      internal::MemoryBudget(limits, input.size()).limit();
  parse.limits.max_memory_per_input_byte = 0;
  if (records.has_value() && out.ParseFromString(records->bytes, parse).ok()) {
    return records->has_surplus ? Keep(out, options) : absl::OkStatus();
  }
  // Only a full parse can say where in `input` the fault lies.
  DYNPB_RETURN_IF_ERROR(out.ParseFromString(input, parse));
  return Keep(out, options);
}

absl::Status FieldSelection::Keep(MessageRef message,
                                  const SelectionOptions& options) const {
  DYNPB_RETURN_IF_ERROR(internal::CheckType(message, type()));
  return Finish(internal::KeepSelected(*plan_, message, options), message,
                options);
}

absl::Status FieldSelection::Drop(MessageRef message,
                                  const SelectionOptions& options) const {
  DYNPB_RETURN_IF_ERROR(internal::CheckType(message, type()));
  return Finish(internal::DropSelected(*plan_, message, options), message,
                options);
}

absl::Status FieldSelection::Keep(std::string_view input, std::string* out,
                                  const SelectionOptions& options) const {
  DynamicMessage message(type());
  DYNPB_RETURN_IF_ERROR(Extract(input, &message, options));
  return Serialize(message, out, options);
}

absl::Status FieldSelection::Drop(std::string_view input, std::string* out,
                                  const SelectionOptions& options) const {
  // Cutting records out of the input would not do: a oneof member that a
  // dropped one had displaced would come back.
  ParseOptions parse = ForParsing(options);
  parse.alias_input = true;
  DynamicMessage message(type());
  DYNPB_RETURN_IF_ERROR(message.ParseFromString(input, parse));
  DYNPB_RETURN_IF_ERROR(Drop(&message, options));
  return Serialize(message, out, options);
}

}  // namespace dynpb
