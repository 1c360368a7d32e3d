#include "src/gateway/fields/selection_plan.h"

#include <cstddef>
#include <functional>

#include "src/descriptor/access.h"
#include "src/reflection/find_any_type.h"

namespace dynpb::internal {
namespace {

using Fields = std::vector<const FieldDescriptor*>;
using Types = std::vector<const MessageDescriptor*>;

// Adds what each node needs to know of fields that are not selected, but bear
// on those that are.
void Complete(SelectionPlan& plan) {
  HashMap<const OneofDescriptor*, uint64_t> bits_of_oneofs;
  for (SelectionNode& node : plan.nodes) {
    std::sort(node.steps.begin(), node.steps.end(),
              [](const auto& a, const auto& b) { return a.number < b.number; });
    const auto fields = node.type->fields();
    if (node.type->is_map_entry() &&
        node.Find(fields[0].number()).role == Role::kNone) {
      node.steps.emplace(node.steps.begin(), fields[0], Role::kMapKey);
    }
    for (const SelectionStep& step : node.steps) {
      node.number_bits |= SelectionNode::NumberBit(step.number);
      const OneofDescriptor* oneof = step.field->containing_oneof();
      if (oneof == nullptr) continue;
      uint64_t& bits = bits_of_oneofs[oneof];
      if (bits == 0) {
        for (const FieldDescriptor& member : oneof->fields()) {
          bits |= SelectionNode::NumberBit(member.number());
        }
      }
      node.number_bits |= bits;
      node.oneofs.push_back(oneof);
    }
    std::sort(node.oneofs.begin(), node.oneofs.end(), std::less<>());
  }
}

void AddPool(const DescriptorPool* pool, SelectionPlan& plan) {
  if (pool != nullptr && !plan.Covers(*pool)) {
    plan.pools.push_back(pool->shared_from_this());
  }
}

std::shared_ptr<SelectionPlan> NewPlan(const MessageDescriptor& type) {
  auto plan = std::make_shared<SelectionPlan>();
  AddPool(&type.file().pool(), *plan);
  return plan;
}

// The node's step for `field`, which is new and has `role` unless the path
// before went through it too. Paths come in sorted order.
SelectionStep& StepFor(SelectionNode& node, const FieldDescriptor& field,
                       Role role, SelectionPlan& plan) {
  if (node.steps.empty() || node.steps.back().field != &field) {
    node.steps.emplace_back(field, role,
                            role == Role::kAncestor ? &plan.nodes.emplace_back(
                                                          *field.message_type())
                                                    : nullptr);
  }
  return node.steps.back();
}

void AddPath(const FieldPath& path, SelectionNode* node, SelectionPlan& plan) {
  for (size_t i = 0; i + 1 < path.size(); ++i) {
    node = StepFor(*node, *path[i], Role::kAncestor, plan).below;
    if (node == nullptr) return;  // All of the field is selected already.
    if (const FieldDescriptor* value = path[i]->map_value()) {
      node = StepFor(*node, *value, Role::kAncestor, plan).below;
    }
  }
  StepFor(*node, *path.back(), Role::kSelected, plan);
}

// Which fields a predicate selects, among those that can occur below some
// types.
class Survey {
 public:
  explicit Survey(absl::FunctionRef<bool(const FieldDescriptor&)> selects)
      : selects_(selects) {}

  void Add(const MessageDescriptor& root) {
    Meet(root);
    while (!unvisited_.empty()) {
      const MessageDescriptor& type = *unvisited_.back();
      unvisited_.pop_back();
      if (type.well_known_type() == WellKnownType::kAny) anys_.push_back(&type);
      for (const FieldDescriptor& field : type.fields()) {
        Note(field, !type.is_map_entry() && selects_(field));
      }
      for (const FieldDescriptor* field :
           DescriptorAccess::extensions_of(type)) {
        Note(*field, selects_(*field));
      }
    }
  }

  // Declarations nest only a few levels deep.
  void AddAll(absl::Span<const MessageDescriptor> scope) {
    for (const MessageDescriptor& type : scope) {
      Add(type);
      AddAll(type.nested_messages());
    }
  }

  // The type `Any` of each pool in which it can occur.
  const Types& anys() const { return anys_; }

  // Adds nodes for `root`, and for the types that lead to a selected field or
  // to one of `goals`. It works backwards from those.
  NodesByType AddGraph(const MessageDescriptor& root, const Types& goals,
                       SelectionPlan& plan) const {
    NodesByType graph;
    std::vector<SelectionNode*> unlinked;
    const auto node_of = [&](const MessageDescriptor& type) {
      SelectionNode*& node = graph[&type];
      if (node == nullptr) {
        node = unlinked.emplace_back(&plan.nodes.emplace_back(type));
      }
      return node;
    };
    for (const MessageDescriptor* goal : goals) node_of(*goal);
    for (const FieldDescriptor* field : selected_) {
      node_of(field->containing_type())
          ->steps.emplace_back(*field, Role::kSelected);
    }
    while (!unlinked.empty()) {
      SelectionNode* node = unlinked.back();
      unlinked.pop_back();
      for (const FieldDescriptor* field : users_.at(node->type)) {
        node_of(field->containing_type())
            ->steps.emplace_back(*field, Role::kAncestor, node);
      }
    }
    node_of(root);
    return graph;
  }

 private:
  void Meet(const MessageDescriptor& type) {
    if (users_.try_emplace(&type).second) unvisited_.push_back(&type);
  }

  void Note(const FieldDescriptor& field, bool is_selected) {
    if (is_selected) {
      selected_.push_back(&field);
    } else if (field.message_type() != nullptr) {
      Meet(*field.message_type());
      users_[field.message_type()].push_back(&field);
    }
  }

  absl::FunctionRef<bool(const FieldDescriptor&)> selects_;
  Fields selected_;
  // For each type that was met, the unselected fields of that type.
  HashMap<const MessageDescriptor*, Fields> users_;
  Types unvisited_;
  Types anys_;
};

}  // namespace

SelectionStep SelectionNode::FindSibling(int number) const {
  if (oneofs.empty()) return {};
  const FieldDescriptor* field = type->FindField(number);
  if (field == nullptr ||
      !std::binary_search(oneofs.begin(), oneofs.end(),
                          field->containing_oneof(), std::less<>())) {
    return {};
  }
  return {*field, Role::kOneofSibling};
}

bool SelectionPlan::Covers(const DescriptorPool& pool) const {
  return std::any_of(pools.begin(), pools.end(),
                     [&pool](const auto& each) { return each.get() == &pool; });
}

std::shared_ptr<SelectionPlan> PlanPaths(const MessageDescriptor& type,
                                         std::vector<FieldPath> paths) {
  std::shared_ptr<SelectionPlan> plan = NewPlan(type);
  SelectionNode* root = &plan->nodes.emplace_back(type);
  plan->keep_root = plan->drop_root = root;
  SortPaths(&paths);
  for (const FieldPath& path : paths) AddPath(path, root, *plan);
  Complete(*plan);
  return plan;
}

std::shared_ptr<SelectionPlan> PlanPredicate(
    const MessageDescriptor& type,
    absl::FunctionRef<bool(const FieldDescriptor&)> selects,
    absl::Span<const DescriptorPool* const> payload_pools) {
  std::shared_ptr<SelectionPlan> plan = NewPlan(type);
  Survey survey(selects);
  survey.Add(type);
  plan->keep_root = plan->drop_root =
      survey.AddGraph(type, {}, *plan).at(&type);
  if (!survey.anys().empty()) {
    // A payload may be of any type in these pools.
    for (const DescriptorPool* pool : payload_pools) AddPool(pool, *plan);
    AddPool(BuiltinPool(type.file().pool()), *plan);
    for (const auto& pool : plan->pools) {
      for (const FileDescriptor* file : pool->files()) {
        survey.AddAll(file->messages());
      }
    }
    plan->payload_nodes = survey.AddGraph(type, survey.anys(), *plan);
    plan->drop_root = plan->payload_nodes.at(&type);
  }
  Complete(*plan);
  return plan;
}

}  // namespace dynpb::internal
