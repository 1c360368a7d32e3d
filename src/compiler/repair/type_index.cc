#include "src/compiler/repair/type_index.h"

#include <cstddef>

#include "absl/strings/str_split.h"
#include "src/base/absl_view.h"

namespace dynpb::internal {

std::string TypeIndex::Node::DottedName() const {
  std::vector<std::string_view> parts;
  for (const Node* node = this; node->parent != nullptr; node = node->parent) {
    parts.push_back(node->name);
  }
  std::string dotted;
  for (auto part = parts.rbegin(); part != parts.rend(); ++part)
    Append(&dotted, ".", *part);
  return dotted;
}

// Null where the budget refuses, or a fallback is not needed.
TypeIndex::Node* TypeIndex::Insert(const Node& node) {
  const auto found = children_.find({node.parent, node.name});
  if (found == children_.end()) {
    if (!fills_gaps_ && !diagnostics_.Charge({}, 3 * sizeof(Node)))
      return nullptr;
    return children_[{node.parent, node.name}] = &nodes_.emplace_back(node);
  }
  Node* const first = found->second;
  if (fills_gaps_ && node.file != nullptr) return nullptr;
  if (node.file != nullptr && first->file != node.file)
    first->rival = node.file;
  return first;
}

template <typename Model>
void TypeIndex::AddTypes(const Node* scope, Model& owner,
                         const FileModel* file) {
  for (const EnumModel& type : owner.enums) {
    Insert({scope, type.name, file, nullptr, &type});
  }
  for (MessageModel& type : owner.messages) {
    if (const Node* node = Insert({scope, type.name, file, &type}))
      AddTypes(node, type, file);
  }
}

const TypeIndex::Node* TypeIndex::Add(FileModel* file) {
  const Node* package = &root_;
  for (const absl::string_view part :
       absl::StrSplit(ToAbsl(file->package), '.', absl::SkipEmpty())) {
    package = Insert({package, ToStd(part)});
    if (package == nullptr) return nullptr;
  }
  AddTypes(package, *file, file);
  return package;
}

void TypeIndex::AddFallback(FileModel* file) {
  fills_gaps_ = true;
  Add(file);
  fills_gaps_ = false;
}

const TypeIndex::Node* TypeIndex::Child(const Node* parent,
                                        std::string_view name) const {
  const auto found = children_.find({parent, name});
  return found == children_.end() ? nullptr : found->second;
}

const TypeIndex::Node* TypeIndex::FindType(const Node* scope,
                                           std::string_view path) const {
  for (const absl::string_view part : absl::StrSplit(ToAbsl(path), '.')) {
    scope = Child(scope, ToStd(part));
    if (scope == nullptr) return nullptr;
  }
  return scope->file != nullptr ? scope : nullptr;
}

TypeIndex::Matches TypeIndex::Find(std::string_view name,
                                   const Node* scope) const {
  if (name.substr(0, 1) == ".") {
    name.remove_prefix(1);
    scope = &root_;
  }
  Matches matches;
  const size_t dot = name.find('.');
  for (; scope != nullptr; scope = scope->parent) {
    if (const Node* type = FindType(scope, name)) {
      matches.types.push_back(type);
    } else if (matches.types.empty() && dot != std::string_view::npos) {
      matches.is_shadowed |= Child(scope, name.substr(0, dot)) != nullptr;
    }
  }
  return matches;
}

}  // namespace dynpb::internal
