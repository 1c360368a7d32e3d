#include "src/gateway/fields/prune.h"

#include <cstddef>
#include <string_view>
#include <utility>

#include "absl/base/attributes.h"
#include "dynpb/wire.h"
#include "src/base/limit_errors.h"
#include "src/base/status.h"
#include "src/codec/serializer.h"
#include "src/gateway/fields/field_option.h"
#include "src/message/map_storage.h"
#include "src/message/root.h"
#include "src/message/slots.h"
#include "src/reflection/find_any_type.h"
#include "src/reflection/handle_access.h"

namespace dynpb::internal {
namespace {

// What the two walks share. Each method that returns a bool returns false once
// the walk has failed. What is not inlined stays out of the recursion's frames.
class Pruner {
 public:
  explicit Pruner(const Limits& limits) : limits_(limits) {}

  const absl::Status& status() const { return status_; }

 protected:
  // Calls `visit(layout, message, node, depth)` for each message of the field
  // in `slot`, whose holder is `depth` deep. A map's entries add no level.
  template <typename Visit>
  bool Descend(const Field& field, const char* slot, const SelectionNode* below,
               int depth, Visit visit) {
    if (depth >= limits_.max_depth) return FailTooDeep();
    if (!field.is_repeated()) {
      return visit(field.child(), MessageIn(slot), below, depth + 1);
    }
    const Field* value = field.is_map() ? &ValueField(field) : nullptr;
    if (value != nullptr && below != nullptr) below = below->steps.back().below;
    const Layout& layout = (value != nullptr ? *value : field).child();
    for (Block* element : ListIn(slot).elements<Block*>()) {
      Block& message =
          value != nullptr ? MessageIn(element->at(value->offset)) : *element;
      if (!visit(layout, message, below, depth + 1)) return false;
    }
    return true;
  }

  ABSL_ATTRIBUTE_NOINLINE bool FailTooDeep() {
    return Check(TooDeep(limits_.max_depth));
  }

  bool Check(absl::Status status) {
    status_.Update(std::move(status));
    return status_.ok();
  }

 private:
  const Limits& limits_;
  absl::Status status_;
};

class Keeper : public Pruner {
 public:
  using Pruner::Pruner;

  bool Prune(const Layout& layout, Block& message, const SelectionNode* node,
             int depth) {
    ClearUnknownFields(message);
    return ForEachField(
        layout, message, [&](const Field& field, const char* slot) {
          const SelectionStep step = node->Find(field.descriptor->number());
          if (!step.is_on_path()) ClearField(message, field);
          return step.role != Role::kAncestor ||
                 Descend(field, slot, step.below, depth,
                         [this](auto&&... child) { return Prune(child...); });
        });
  }
};

// In a payload from a pool that the plan doesn't cover, there are no nodes: the
// plan's option is looked for on each field that is met.
class Dropper : public Pruner {
 public:
  Dropper(const SelectionPlan& plan, const SelectionOptions& options,
          Arena& arena, MemoryBudget& budget, AnyPayloads::Input input)
      : Pruner(options.limits),
        plan_(plan),
        options_(options),
        payloads_(options.limits, budget, input,
                  options.discard_unknown_fields),
        outermost_{arena} {}

  bool Prune(const Layout& layout, Block& message, const SelectionNode* node,
             int depth) {
    if (layout.well_known() == WellKnown::kAny &&
        !plan_.payload_nodes.empty() && !SearchAny(layout, message, depth)) {
      return false;
    }
    const auto prune = [&](const Field& field, const char* slot) {
      const SelectionStep step = node != nullptr
                                     ? node->Find(field.descriptor->number())
                                     : StepByOption(field);
      if (step.role == Role::kSelected) ClearField(message, field);
      if (step.role != Role::kAncestor) return status().ok();
      return Descend(field, slot, step.below, depth,
                     [this](auto&&... child) { return Prune(child...); });
    };
    return ForEachField(layout, message, prune) &&
           (UnknownFields(message).empty() ||
            DropUnknownFields(layout, message, node));
  }

 private:
  // Holds the new bytes of one payload's fields, or of the outermost message's.
  struct Storage {
    Arena& arena;
    size_t charged = 0;
  };

  ABSL_ATTRIBUTE_NOINLINE SelectionStep StepByOption(const Field& field) {
    const absl::StatusOr<bool> has = HasOption(*field.descriptor, plan_.option);
    if (!Check(has.status())) return {};
    if (*has) return {*field.descriptor, Role::kSelected};
    if (!(field.is_map() ? ValueField(field) : field).is_message()) return {};
    return {*field.descriptor, Role::kAncestor};
  }

  // A value with the wrong wire type, or one that a closed enum doesn't
  // declare, is an unknown field here. A reader with another schema may well
  // accept it.
  ABSL_ATTRIBUTE_NOINLINE bool DropUnknownFields(const Layout& layout,
                                                 Block& message,
                                                 const SelectionNode* node) {
    const std::string_view records = UnknownFields(message);
    const auto for_each_kept = [&](auto use) {
      RecordReader reader(records, {options_.limits});
      for (Record record; reader.Next(&record);) {
        const Field* field = layout.Find(record.number);
        if (field == nullptr || !(node != nullptr ? node->Find(record.number)
                                                  : StepByOption(*field))
                                     .is_on_path()) {
          use(record.bytes);
        }
      }
      return Check(reader.status());
    };
    size_t size = 0;
    if (!for_each_kept([&](std::string_view kept) { size += kept.size(); })) {
      return false;
    }
    if (size == records.size()) return true;
    payloads_.NoteInput(records.size());
    if (!Charge(size)) return false;
    char* const copy = storage_->arena.Allocate(size);
    BorrowUnknownFields(message, {copy, size}, storage_->arena);
    return for_each_kept([next = copy](std::string_view kept) mutable {
      next += kept.copy(next, kept.size());
    });
  }

  ABSL_ATTRIBUTE_NOINLINE bool SearchAny(const Layout& layout, Block& any,
                                         int depth) {
    const MessageDescriptor* type =
        FindAnyType(AnyUrl(layout, any), options_.find_any_type, layout.type(),
                    *plan_.pools.front());
    if (type == nullptr) {
      if (options_.discard_unknown_fields)
        ClearField(any, AnyValueField(layout));
      return true;
    }
    const bool covered = plan_.Covers(type->file().pool());
    if (!covered && plan_.option.empty()) return FailNotCovered(*type);
    const auto found = plan_.payload_nodes.find(type);
    const SelectionNode* node =
        found == plan_.payload_nodes.end() ? nullptr : found->second;
    const bool search = node != nullptr || !covered;
    if (!search && !options_.discard_unknown_fields) return true;

    // A payload is encoded afresh even if it shows no selected field, since its
    // bytes may hold one that was displaced.
    const Layout& inner = Layout::Of(*type);
    AnyPayloads::Payload payload(payloads_);
    if (!Parse(payload, AnyValue(layout, any), inner, depth + 1)) return false;
    Arena arena;
    Storage storage{arena};
    Storage* const outer = std::exchange(storage_, &storage);
    const bool ok = !search || Prune(inner, payload.message(), node, depth + 1);
    storage_ = outer;
    if (!ok || !Repack(inner, payload.message(), layout, any)) return false;
    payloads_.budget().Refund(storage.charged);
    return true;
  }

  ABSL_ATTRIBUTE_NOINLINE bool Parse(AnyPayloads::Payload& payload,
                                     std::string_view bytes,
                                     const Layout& layout, int depth) {
    const absl::Status status = payload.Parse(bytes, layout, depth);
    return status.ok() || Check(At("in the payload of an Any", status));
  }

  ABSL_ATTRIBUTE_NOINLINE bool Repack(const Layout& inner, const Block& payload,
                                      const Layout& layout, Block& any) {
    // The serializer has a buffer of its own, for about as many bytes as
    // before.
    MemoryBudget& budget = payloads_.budget();
    if (!budget.Allows(AnyValue(layout, any).size())) {
      return Check(budget.Exceeded());
    }
    SerializeOptions serialize;
    serialize.allow_partial = true;
    serialize.limits = options_.limits;
    return Check(SerializeBinary(
        inner, payload, serialize, [&](const Serialized& bytes) {
          if (!Charge(bytes.size())) return;
          Arena& arena = storage_->arena;
          SetValue(any, AnyValueField(layout),
                   StoredString::Of(bytes.CopyTo(arena)), arena);
        }));
  }

  bool Charge(size_t size) {
    MemoryBudget& budget = payloads_.budget();
    if (!budget.Charge(size)) return Check(budget.Exceeded());
    storage_->charged += size;
    return true;
  }

  ABSL_ATTRIBUTE_NOINLINE bool FailNotCovered(const MessageDescriptor& type) {
    return Check(absl::FailedPreconditionError(
        Cat("cannot search an Any of ", type.full_name(),
            ": its pool was not given to FromPredicate")));
  }

  const SelectionPlan& plan_;
  const SelectionOptions& options_;
  AnyPayloads payloads_;
  Storage outermost_;
  Storage* storage_ = &outermost_;
};

}  // namespace

absl::Status KeepSelected(const SelectionPlan& plan, MessageRef message,
                          const SelectionOptions& options) {
  Keeper keeper(options.limits);
  keeper.Prune(HandleAccess::layout(message),
               HandleAccess::mutable_block(message), plan.keep_root, 0);
  return keeper.status();
}

absl::Status DropSelected(const SelectionPlan& plan, MessageRef message,
                          const SelectionOptions& options, MemoryBudget& budget,
                          AnyPayloads::Input input) {
  Dropper dropper(plan, options, HandleAccess::root(message).arena(), budget,
                  input);
  dropper.Prune(HandleAccess::layout(message),
                HandleAccess::mutable_block(message), plan.drop_root, 0);
  return dropper.status();
}

}  // namespace dynpb::internal
