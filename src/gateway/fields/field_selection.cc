#include "dynpb/field_selection.h"

#include <optional>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "src/base/limit_errors.h"
#include "src/base/memory_budget.h"
#include "src/base/status.h"
#include "src/codec/parser.h"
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

using internal::AnyPayloads;
using internal::HandleAccess;
using internal::MemoryBudget;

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

// Runs `prune`, and leaves no half-scrubbed message behind.
template <typename Prune>
absl::Status PruneOrClear(MessageRef message, const SelectionOptions& options,
                          Prune prune) {
  absl::Cleanup clear = [message] { message.Clear(); };
  DYNPB_RETURN_IF_ERROR(prune());
  if (options.discard_unknown_fields) message.DiscardUnknownFields();
  std::move(clear).Cancel();
  return absl::OkStatus();
}

absl::Status DropUnder(const internal::SelectionPlan& plan, MessageRef message,
                       const SelectionOptions& options, MemoryBudget& budget,
                       AnyPayloads::Input input) {
  return PruneOrClear(message, options, [&] {
    return DropSelected(plan, message, options, budget, input);
  });
}

// `ParseFromString`, as a part of a call that has a budget.
absl::Status ParseUnder(std::string_view input, MessageRef out,
                        const ParseOptions& options, MemoryBudget& budget) {
  internal::Root& root = HandleAccess::root(out);
  internal::Block& block = HandleAccess::mutable_block(out);
  return root.Replace(block, input, [&](std::string_view bytes) {
    return MergeBinary(bytes, HandleAccess::layout(out), block, root.arena(),
                       options, 0, budget);
  });
}

// Parses the records that bear on the plan, on a copy of the budget. Returns
// whether `out` then holds more than is selected, or nothing on any failure.
std::optional<bool> ParseFiltered(const internal::SelectionPlan& plan,
                                  std::string_view input, MessageRef out,
                                  const ParseOptions& options,
                                  MemoryBudget budget) {
  if (input.size() > internal::MaxMessageBytes(options.limits)) return {};
  const std::optional<internal::FilteredRecords> records =
      FilterRecords(input, *plan.keep_root, options.limits.max_depth, budget);
  if (!records || !ParseUnder(records->bytes, out, options, budget).ok()) {
    return {};
  }
  return records->has_surplus;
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
  return FieldSelection(internal::PlanPaths(type, std::move(parsed)));
}

absl::StatusOr<FieldSelection> FieldSelection::FromOption(
    const MessageDescriptor& type, std::string_view option) {
  DYNPB_RETURN_IF_ERROR(internal::CheckIsFieldOption(type, option));
  absl::Status status;
  const auto selects = [&](const FieldDescriptor& field) {
    const absl::StatusOr<bool> has = internal::HasOption(field, option);
    status.Update(has.status());
    return has.value_or(false);
  };
  auto plan = internal::PlanPredicate(type, selects, {});
  if (!status.ok()) return status;
  plan->option = option;
  return FieldSelection(std::move(plan));
}

FieldSelection FieldSelection::FromPredicate(
    const MessageDescriptor& type,
    absl::FunctionRef<bool(const FieldDescriptor&)> selects) {
  return FromPredicate(type, selects, {});
}

FieldSelection FieldSelection::FromPredicate(
    const MessageDescriptor& type,
    absl::FunctionRef<bool(const FieldDescriptor&)> selects,
    absl::Span<const DescriptorPool* const> payload_pools) {
  return FieldSelection(internal::PlanPredicate(type, selects, payload_pools));
}

const MessageDescriptor& FieldSelection::type() const {
  return *plan_->keep_root->type;
}

absl::Status FieldSelection::Extract(std::string_view input, MessageRef out,
                                     const SelectionOptions& options) const {
  DYNPB_RETURN_IF_ERROR(internal::CheckType(out, type()));
  absl::Cleanup clear = [out] { out.Clear(); };
  MemoryBudget budget(options.limits, input.size());
  std::string copy;
  if (HandleAccess::root(out).Owns(input.data())) {
    // The first parse would free the input that a second one needs.
    if (!budget.Charge(input.size())) return budget.Exceeded();
    input = copy.assign(input);
  }
  const ParseOptions parse = ForParsing(options);
  const std::optional<bool> has_surplus =
      ParseFiltered(*plan_, input, out, parse, budget);
  // Only a full parse can say where in `input` a fault lies. It may also fit a
  // budget that had no room for the filtered records beside their message.
  if (!has_surplus)
    DYNPB_RETURN_IF_ERROR(ParseUnder(input, out, parse, budget));
  std::move(clear).Cancel();
  return has_surplus.value_or(true) ? Keep(out, options) : absl::OkStatus();
}

absl::Status FieldSelection::Keep(MessageRef message,
                                  const SelectionOptions& options) const {
  DYNPB_RETURN_IF_ERROR(internal::CheckType(message, type()));
  return PruneOrClear(message, options,
                      [&] { return KeepSelected(*plan_, message, options); });
}

absl::Status FieldSelection::Drop(MessageRef message,
                                  const SelectionOptions& options) const {
  DYNPB_RETURN_IF_ERROR(internal::CheckType(message, type()));
  MemoryBudget budget(options.limits, 0);
  return DropUnder(*plan_, message, options, budget,
                   AnyPayloads::Input::kUncounted);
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
  MemoryBudget budget(options.limits, input.size());
  DYNPB_RETURN_IF_ERROR(ParseUnder(input, &message, parse, budget));
  DYNPB_RETURN_IF_ERROR(DropUnder(*plan_, &message, options, budget,
                                  AnyPayloads::Input::kCounted));
  return Serialize(message, out, options);
}

}  // namespace dynpb
