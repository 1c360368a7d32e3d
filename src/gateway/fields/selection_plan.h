// A field selection, compiled: a graph with a node for each message on the way
// to a selected field.

#ifndef DYNPB_SRC_GATEWAY_FIELDS_SELECTION_PLAN_H_
#define DYNPB_SRC_GATEWAY_FIELDS_SELECTION_PLAN_H_

#include <algorithm>
#include <cstdint>
#include <deque>
#include <memory>
#include <string>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "absl/functional/function_ref.h"
#include "absl/types/span.h"
#include "dynpb/descriptor.h"
#include "src/base/hash_table.h"
#include "src/reflection/field_path.h"

namespace dynpb::internal {

struct SelectionNode;

// Why a field matters to a selection.
enum class Role : uint8_t {
  kNone,
  kSelected,
  kAncestor,  // Its messages lead to selected fields.
  // Not selected, but it can displace a oneof member that matters.
  kOneofSibling,
  kMapKey,  // Not selected, but it decides which entry replaces which.
};

struct SelectionStep {
  SelectionStep() = default;
  SelectionStep(const FieldDescriptor& field, Role role,
                SelectionNode* below = nullptr)
      : number(field.number()), role(role), field(&field), below(below) {}

  bool is_on_path() const {
    return role == Role::kSelected || role == Role::kAncestor;
  }

  int number = 0;
  Role role = Role::kNone;
  const FieldDescriptor* field = nullptr;
  // For an ancestor: the node of its messages, or of a map's entries.
  SelectionNode* below = nullptr;
};

// A long path has a node for each name, so its size doesn't depend on the type.
struct SelectionNode {
  explicit SelectionNode(const MessageDescriptor& type) : type(&type) {}

  static uint64_t NumberBit(int number) { return uint64_t{1} << (number & 63); }

  // Among `steps`. Its role is `kNone` if there is none.
  SelectionStep Find(int number) const {
    const auto* found = std::partition_point(
        steps.begin(), steps.end(),
        [number](const SelectionStep& step) { return step.number < number; });
    return found != steps.end() && found->number == number ? *found
                                                           : SelectionStep();
  }
  // The same for a number that is not among them, as a `kOneofSibling`.
  SelectionStep FindSibling(int number) const;

  const MessageDescriptor* type;
  absl::InlinedVector<SelectionStep, 1> steps;  // By number.
  // Those of the steps' fields, by address.
  absl::InlinedVector<const OneofDescriptor*, 1> oneofs;
  // A record whose number has no bit here is of no interest.
  uint64_t number_bits = 0;
};

using NodesByType = HashMap<const MessageDescriptor*, SelectionNode*>;

struct SelectionPlan {
  bool Covers(const DescriptorPool& pool) const;

  // The type's own pool, then the others whose types may be payloads.
  std::vector<std::shared_ptr<const DescriptorPool>> pools;
  std::deque<SelectionNode> nodes;
  const SelectionNode* keep_root = nullptr;
  // Where payloads are searched, this graph also leads to every `Any`.
  const SelectionNode* drop_root = nullptr;
  // The nodes of that graph, or none if payloads are not searched.
  NodesByType payload_nodes;
  // If not empty, the option that selects the fields of any further pool.
  std::string option;
};

// Each path has nodes of its own, from where it parts with the others.
std::shared_ptr<SelectionPlan> PlanPaths(const MessageDescriptor& type,
                                         std::vector<FieldPath> paths);

// Graphs with one node for each type, and with cycles where types have them.
std::shared_ptr<SelectionPlan> PlanPredicate(
    const MessageDescriptor& type,
    absl::FunctionRef<bool(const FieldDescriptor&)> selects,
    absl::Span<const DescriptorPool* const> payload_pools);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_GATEWAY_FIELDS_SELECTION_PLAN_H_
