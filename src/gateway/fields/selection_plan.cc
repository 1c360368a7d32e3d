#include "src/gateway/fields/selection_plan.h"

#include <cstddef>

#include "absl/container/flat_hash_set.h"
#include "src/descriptor/access.h"

namespace dynpb::internal {
namespace {

using Fields = std::vector<const FieldDescriptor*>;

// Adds the steps for fields that are not selected, but bear on those that are.
void Complete(SelectionNode& node) {
  absl::flat_hash_set<const OneofDescriptor*> oneofs;
  for (const auto& [number, step] : node.steps) {
    if (const OneofDescriptor* oneof = step.field->containing_oneof()) {
      oneofs.insert(oneof);
    }
  }
  for (const OneofDescriptor* oneof : oneofs) {
    for (const FieldDescriptor& member : oneof->fields()) {
      node.steps.insert({member.number(), {&member, Role::kOneofSibling}});
    }
  }
  if (node.type->is_map_entry()) {
    const FieldDescriptor& key = node.type->fields()[0];
    node.steps.insert({key.number(), {&key, Role::kMapKey}});
  }
  for (const auto& [number, step] : node.steps) {
    node.number_bits |= SelectionNode::NumberBit(number);
  }
}

std::shared_ptr<SelectionPlan> NewPlan(const MessageDescriptor& type) {
  auto plan = std::make_shared<SelectionPlan>();
  plan->pool = type.file().pool().shared_from_this();
  return plan;
}

// The node below `field`, which becomes a passage. Null if `node` is, or if all
// of the field is selected already.
SelectionNode* Descend(SelectionNode* node, const FieldDescriptor& field,
                       SelectionPlan& plan) {
  if (node == nullptr) return nullptr;
  const auto [step, is_new] =
      node->steps.insert({field.number(), {&field, Role::kAncestor}});
  if (is_new) {
    step->second.below = &plan.nodes.emplace_back(*field.message_type());
  }
  return step->second.below;
}

void AddPath(const FieldPath& path, SelectionNode* node, SelectionPlan& plan) {
  for (size_t i = 0; i + 1 < path.size(); ++i) {
    node = Descend(node, *path[i], plan);
    if (path[i]->is_map()) {
      node = Descend(node, path[i]->message_type()->fields()[1], plan);
    }
  }
  if (node == nullptr) return;
  node->steps[path.back()->number()] = {path.back(), Role::kSelected};
}

// Which fields a predicate selects, among those that can occur below a type.
class Survey {
 public:
  Survey(const MessageDescriptor& root,
         absl::FunctionRef<bool(const FieldDescriptor&)> selects) {
    Meet(root);
    while (!unvisited_.empty()) {
      const MessageDescriptor& type = *unvisited_.back();
      unvisited_.pop_back();
      if (DescriptorAccess::well_known(type) == WellKnown::kAny) MeetAny(type);
      for (const FieldDescriptor& field : type.fields()) {
        Note(field, !type.is_map_entry() && selects(field));
      }
      for (const FieldDescriptor* field :
           DescriptorAccess::extensions_of(type)) {
        Note(*field, selects(*field));
      }
    }
  }

  // The type `Any` if it can occur, else null.
  const MessageDescriptor* any() const { return any_; }

  // Adds nodes for `root`, and for the types that lead to a selected field or
  // to `goal`, which may be null. It works backwards from those.
  NodesByType AddGraph(const MessageDescriptor& root,
                       const MessageDescriptor* goal,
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
    if (goal != nullptr) node_of(*goal);
    for (const FieldDescriptor* field : selected_) {
      node_of(field->containing_type())->steps[field->number()] = {field};
    }
    while (!unlinked.empty()) {
      SelectionNode* node = unlinked.back();
      unlinked.pop_back();
      for (const FieldDescriptor* field : users_.at(node->type)) {
        node_of(field->containing_type())->steps[field->number()] = {
            field, Role::kAncestor, node};
      }
    }
    node_of(root);
    return graph;
  }

 private:
  void Meet(const MessageDescriptor& type) {
    if (users_.try_emplace(&type).second) unvisited_.push_back(&type);
  }

  // A payload may be of any type in the pool.
  void MeetAny(const MessageDescriptor& any) {
    any_ = &any;
    std::vector<absl::Span<const MessageDescriptor>> scopes;
    for (const FileDescriptor* file : any.file().pool().files()) {
      scopes.push_back(file->messages());
    }
    while (!scopes.empty()) {
      const absl::Span<const MessageDescriptor> scope = scopes.back();
      scopes.pop_back();
      for (const MessageDescriptor& type : scope) {
        Meet(type);
        scopes.push_back(type.nested_messages());
      }
    }
  }

  void Note(const FieldDescriptor& field, bool is_selected) {
    if (is_selected) {
      selected_.push_back(&field);
    } else if (field.message_type() != nullptr) {
      Meet(*field.message_type());
      users_[field.message_type()].push_back(&field);
    }
  }

  Fields selected_;
  // For each type that was met, the unselected fields of that type.
  absl::flat_hash_map<const MessageDescriptor*, Fields> users_;
  std::vector<const MessageDescriptor*> unvisited_;
  const MessageDescriptor* any_ = nullptr;
};

}  // namespace

std::shared_ptr<const SelectionPlan> PlanPaths(
    const MessageDescriptor& type, const std::vector<FieldPath>& paths) {
  const std::shared_ptr<SelectionPlan> plan = NewPlan(type);
  SelectionNode* root = &plan->nodes.emplace_back(type);
  plan->keep_root = plan->drop_root = root;
  for (const FieldPath& path : paths) AddPath(path, root, *plan);
  for (SelectionNode& node : plan->nodes) Complete(node);
  return plan;
}

std::shared_ptr<const SelectionPlan> PlanPredicate(
    const MessageDescriptor& type,
    absl::FunctionRef<bool(const FieldDescriptor&)> selects) {
  const std::shared_ptr<SelectionPlan> plan = NewPlan(type);
  const Survey survey(type, selects);
  plan->keep_root = plan->drop_root =
      survey.AddGraph(type, nullptr, *plan).at(&type);
  if (survey.any() != nullptr) {
    plan->payload_nodes = survey.AddGraph(type, survey.any(), *plan);
    plan->drop_root = plan->payload_nodes.at(&type);
  }
  for (SelectionNode& node : plan->nodes) Complete(node);
  return plan;
}

}  // namespace dynpb::internal
