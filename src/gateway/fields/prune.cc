#include "src/gateway/fields/prune.h"

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>

#include "absl/functional/function_ref.h"
#include "dynpb/wire.h"
#include "src/base/limit_errors.h"
#include "src/base/memory_budget.h"
#include "src/base/status.h"
#include "src/codec/parser.h"
#include "src/descriptor/access.h"
#include "src/message/any_type.h"
#include "src/message/root.h"
#include "src/reflection/handle_access.h"

namespace dynpb::internal {
namespace {

constexpr int kAnyTypeUrl = 1;
constexpr int kAnyValue = 2;
constexpr int kMapValue = 2;

// Is given a message, its node, and how deep it lies.
using Visit =
    absl::FunctionRef<absl::Status(MessageRef, const SelectionNode&, int)>;

absl::Status VisitMapValues(MessageRef holder, const SelectionStep& passage,
                            int depth, Visit visit) {
  const SelectionNode& node = *passage.below->Find(kMapValue)->below;
  DYNPB_ASSIGN_OR_RETURN(const MapRef map, holder.MutableMap(passage.field));
  for (const auto [key, value] : map) {
    DYNPB_ASSIGN_OR_RETURN(const MessageRef message, map.Mutable(key));
    DYNPB_RETURN_IF_ERROR(visit(message, node, depth + 1));
  }
  return absl::OkStatus();
}

absl::Status VisitElements(MessageRef holder, const SelectionStep& passage,
                           int depth, Visit visit) {
  DYNPB_ASSIGN_OR_RETURN(const ListRef list, holder.MutableList(passage.field));
  for (size_t i = 0; i < list.size(); ++i) {
    DYNPB_ASSIGN_OR_RETURN(const MessageRef message, list.Mutable(i));
    DYNPB_RETURN_IF_ERROR(visit(message, *passage.below, depth + 1));
  }
  return absl::OkStatus();
}

// Visits the messages of a field that is set in `holder`, which is `depth`
// deep. A map's entries add no level here: one may lack its value on the wire,
// and what the parser accepts must not be too deep to prune.
absl::Status VisitPassage(MessageRef holder, const SelectionStep& passage,
                          int depth, const Limits& limits, Visit visit) {
  if (depth >= limits.max_depth) return TooDeep(limits.max_depth);
  const FieldDescriptor& field = *passage.field;
  if (field.is_map()) return VisitMapValues(holder, passage, depth, visit);
  if (field.is_repeated()) return VisitElements(holder, passage, depth, visit);
  DYNPB_ASSIGN_OR_RETURN(const MessageRef message, holder.Mutable(field));
  return visit(message, *passage.below, depth + 1);
}

class Keeper {
 public:
  explicit Keeper(const Limits& limits) : limits_(limits) {}

  absl::Status operator()(MessageRef message, const SelectionNode& node,
                          int depth) const {
    for (const auto& [field, value] : message.fields()) {
      const SelectionStep* step = node.Find(field.number());
      if (step == nullptr || !step->is_on_path()) {
        DYNPB_RETURN_IF_ERROR(message.ClearField(field));
      } else if (step->role == Role::kAncestor) {
        DYNPB_RETURN_IF_ERROR(
            VisitPassage(message, *step, depth, limits_, *this));
      }
    }
    if (message.unknown_fields().empty()) return absl::OkStatus();
    return message.SetUnknownFields("");
  }

 private:
  const Limits& limits_;
};

class Dropper {
 public:
  Dropper(const SelectionPlan& plan, const SelectionOptions& options)
      : plan_(plan), options_(options) {}

  absl::Status operator()(MessageRef message, const SelectionNode& node,
                          int depth) const {
    if (!plan_.payload_nodes.empty() &&
        DescriptorAccess::well_known(*node.type) == WellKnown::kAny) {
      DYNPB_RETURN_IF_ERROR(SearchAny(message, depth));
    }
    for (const auto& [field, value] : message.fields()) {
      const SelectionStep* step = node.Find(field.number());
      if (step == nullptr) continue;
      if (step->role == Role::kSelected) {
        DYNPB_RETURN_IF_ERROR(message.ClearField(field));
      } else if (step->role == Role::kAncestor) {
        DYNPB_RETURN_IF_ERROR(
            VisitPassage(message, *step, depth, options_.limits, *this));
      }
    }
    return DropSelectedUnknownFields(message, node);
  }

 private:
  // A value with the wrong wire type, or one that a closed enum doesn't
  // declare, is an unknown field here. A reader with another schema may well
  // accept it.
  absl::Status DropSelectedUnknownFields(MessageRef message,
                                         const SelectionNode& node) const {
    if (message.unknown_fields().empty()) return absl::OkStatus();
    std::string kept;
    RecordReader reader(message.unknown_fields(), {options_.limits});
    for (Record record; reader.Next(&record);) {
      const SelectionStep* step = node.Find(record.number);
      if (step == nullptr || !step->is_on_path()) kept.append(record.bytes);
    }
    DYNPB_RETURN_IF_ERROR(reader.status());
    if (kept.size() == message.unknown_fields().size()) return absl::OkStatus();
    return message.SetUnknownFields(kept);
  }

  absl::Status SearchAny(MessageRef any, int depth) const {
    DYNPB_ASSIGN_OR_RETURN(const std::string_view url,
                           any.Get<std::string_view>(kAnyTypeUrl));
    const MessageDescriptor* type = plan_.pool->FindMessage(AnyTypeName(url));
    if (type == nullptr) {
      return options_.discard_unknown_fields ? any.ClearField(kAnyValue)
                                             : absl::OkStatus();
    }
    if (!plan_.payload_nodes.contains(type) &&
        !options_.discard_unknown_fields) {
      return absl::OkStatus();
    }
    if (depth >= options_.limits.max_depth) {
      return TooDeep(options_.limits.max_depth);
    }
    return Repack(any, *type, depth + 1);
  }

  // A payload is encoded afresh even if it shows no selected field, since its
  // bytes may hold one that was displaced.
  absl::Status Repack(MessageRef any, const MessageDescriptor& type,
                      int depth) const {
    DYNPB_ASSIGN_OR_RETURN(const std::string_view bytes,
                           any.Get<std::string_view>(kAnyValue));
    DynamicMessage payload(type);
    DYNPB_RETURN_IF_ERROR(ParsePayload(bytes, &payload, depth));
    if (const auto node = plan_.payload_nodes.find(&type);
        node != plan_.payload_nodes.end()) {
      // Payloads inside this one share what is left of its memory.
      SelectionOptions inner = options_;
      const size_t budget = MemoryBudget(options_.limits, bytes.size()).limit();
      inner.limits.max_memory_bytes =
          budget - std::min(budget, payload.MemoryUsed());
      inner.limits.max_memory_per_input_byte = 0;
      DYNPB_RETURN_IF_ERROR(
          Dropper(plan_, inner)(&payload, *node->second, depth));
    }
    SerializeOptions serialize;
    serialize.allow_partial = true;
    serialize.limits = options_.limits;
    std::string repacked;
    DYNPB_RETURN_IF_ERROR(payload.SerializeToString(&repacked, serialize));
    return any.Set(kAnyValue, repacked);
  }

  absl::Status ParsePayload(std::string_view bytes, MessageRef payload,
                            int depth) const {
    ParseOptions parse;
    parse.allow_partial = true;
    parse.alias_input = true;
    parse.discard_unknown_fields = options_.discard_unknown_fields;
    parse.limits = options_.limits;
    const absl::Status status =
        MergeBinary(bytes, HandleAccess::layout(payload),
                    HandleAccess::mutable_block(payload),
                    HandleAccess::root(payload).arena(), parse, depth);
    return status.ok() ? status : At("in the payload of an Any", status);
  }

  const SelectionPlan& plan_;
  const SelectionOptions& options_;
};

}  // namespace

absl::Status KeepSelected(const SelectionPlan& plan, MessageRef message,
                          const SelectionOptions& options) {
  return Keeper(options.limits)(message, *plan.keep_root, 0);
}

absl::Status DropSelected(const SelectionPlan& plan, MessageRef message,
                          const SelectionOptions& options) {
  return Dropper(plan, options)(message, *plan.drop_root, 0);
}

}  // namespace dynpb::internal
