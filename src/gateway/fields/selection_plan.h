// A field selection, compiled: a graph with a node for each message on the way
// to a selected field.

#ifndef DYNPB_SRC_GATEWAY_FIELDS_SELECTION_PLAN_H_
#define DYNPB_SRC_GATEWAY_FIELDS_SELECTION_PLAN_H_

#include <cstdint>
#include <deque>
#include <memory>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/functional/function_ref.h"
#include "dynpb/descriptor.h"
#include "src/reflection/field_path.h"

namespace dynpb::internal {

struct SelectionNode;

// Why a field matters to a selection.
enum class Role : uint8_t {
  kSelected,
  kAncestor,      // Its messages lead to selected fields.
  kOneofSibling,  // Not selected, but it can displace a oneof member that
                  // matters.
  kMapKey,        // Not selected, but it decides which entry replaces which.
};

struct SelectionStep {
  bool is_on_path() const {
    return role == Role::kSelected || role == Role::kAncestor;
  }

  const FieldDescriptor* field = nullptr;
  Role role = Role::kSelected;
  // For a passage: the node of its messages, or of a map's entries.
  SelectionNode* below = nullptr;
};

struct SelectionNode {
  explicit SelectionNode(const MessageDescriptor& type) : type(&type) {}

  static uint64_t NumberBit(int number) { return uint64_t{1} << (number & 63); }

  const SelectionStep* Find(int number) const {
    const auto found = steps.find(number);
    return found == steps.end() ? nullptr : &found->second;
  }

  const MessageDescriptor* type;
  absl::flat_hash_map<int, SelectionStep> steps;  // By field number.
  // A record whose number has no bit here is of no interest.
  uint64_t number_bits = 0;
};

using NodesByType =
    absl::flat_hash_map<const MessageDescriptor*, SelectionNode*>;

struct SelectionPlan {
  std::shared_ptr<const DescriptorPool> pool;
  std::deque<SelectionNode> nodes;
  const SelectionNode* keep_root = nullptr;
  // Where payloads are searched, this graph also leads to every `Any`.
  const SelectionNode* drop_root = nullptr;
  // The nodes of that graph, or none if payloads are not searched.
  NodesByType payload_nodes;
};

// A tree, in which a type may have many nodes.
std::shared_ptr<const SelectionPlan> PlanPaths(
    const MessageDescriptor& type, const std::vector<FieldPath>& paths);

// Graphs with one node for each type, and with cycles where types have them.
std::shared_ptr<const SelectionPlan> PlanPredicate(
    const MessageDescriptor& type,
    absl::FunctionRef<bool(const FieldDescriptor&)> selects);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_GATEWAY_FIELDS_SELECTION_PLAN_H_
