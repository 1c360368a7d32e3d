#include "src/linker/symbols.h"

#include <algorithm>
#include <optional>

#include "absl/strings/str_split.h"
#include "src/base/status.h"
#include "src/descriptor/name_map.h"
#include "src/descriptor/pool_data.h"
#include "src/linker/name_hint.h"

namespace dynpb::internal {
namespace {

// What all kinds of symbol have.
struct Facts {
  std::string_view name;
  const FileDescriptor* file = nullptr;
  // What its members are listed under, or null if it can have none.
  const void* owner = nullptr;
};

struct FactsVisitor {
  Facts operator()(std::monostate /*none*/) const { return {}; }
  Facts operator()(const Package* package) const {
    return {package->name, package->first_file, package};
  }
  Facts operator()(const EnumValueDescriptor* value) const {
    return {value->name(), &value->type().file()};
  }
  Facts operator()(const FieldDescriptor* field) const {
    return {field->name(), &field->file()};
  }
  Facts operator()(const OneofDescriptor* oneof) const {
    return {oneof->name(), &oneof->containing_type().file()};
  }
  Facts operator()(const MethodDescriptor* method) const {
    return {method->name(), &method->service().file()};
  }
  template <typename Descriptor>
  Facts operator()(const Descriptor* type) const {
    return {type->name(), &type->file(), type};
  }
};

Facts FactsOf(const Symbol& symbol) {
  return std::visit(FactsVisitor(), symbol);
}

bool IsNone(const Symbol& symbol) {
  return std::holds_alternative<std::monostate>(symbol);
}

bool IsType(const Symbol& symbol) {
  return As<MessageDescriptor>(symbol) != nullptr ||
         As<EnumDescriptor>(symbol) != nullptr;
}

absl::Status Clash(const Symbol& first, const Symbol& second) {
  const Facts facts = FactsOf(first);
  std::string message = Cat(Quoted(facts.name), " is already defined");
  if (As<Package>(first) != nullptr) message += " as a package";
  if (facts.file != FactsOf(second).file) {
    Append(&message, " in ", QuotedPath(facts.file->name()));
  }
  for (const Symbol& symbol : {first, second}) {
    const auto* type = As<MessageDescriptor>(symbol);
    if (type != nullptr && type->is_map_entry()) {
      return Invalid(message, "; a map field takes that name for its entries");
    }
    if (As<EnumValueDescriptor>(symbol) != nullptr) {
      return Invalid(message, "; enum values are in the scope around the enum");
    }
  }
  return Invalid(message);
}

}  // namespace

std::string_view Scope::full_name() const {
  if (message != nullptr) return message->full_name();
  return service != nullptr ? service->full_name() : file->package();
}

SymbolTable::Key::Key(const void* owner, std::string_view name)
    : owner(owner), name(name), hash(SchemaHash()(std::pair(owner, name))) {}

bool SymbolTable::EntryEqual::operator()(const Entry& entry,
                                         const Key& key) const {
  return entry.hash == key.hash && entry.owner == key.owner &&
         FactsOf(entry.symbol).name == key.name;
}

bool SymbolTable::EntryEqual::operator()(const Entry& a, const Entry& b) const {
  return a.hash == b.hash && a.owner == b.owner &&
         FactsOf(a.symbol).name == FactsOf(b.symbol).name;
}

absl::Status SymbolTable::Insert(const void* owner, Symbol symbol) {
  const Key key(owner, FactsOf(symbol).name);
  const auto [entry, added] = entries_.insert(Entry{owner, symbol, key.hash});
  return added ? absl::OkStatus() : Clash(entry->symbol, symbol);
}

GraphNode SymbolTable::AddNode(const FileDescriptor* file) {
  file_of_node_.push_back(file);
  return graph_.AddNode();
}

absl::Status SymbolTable::AddFile(const FileDescriptor& file) {
  FileInfo& info = files_[&file] = {&root_, AddNode(&file)};
  for (const StoredImport& import : DetailsOf(file).imports) {
    if (import.kind == ImportKind::kPublic) {
      graph_.AddEdge(info.node, InfoOf(import.file).node);
    }
  }
  for (const absl::string_view part :
       absl::StrSplit(ToAbsl(file.package()), '.', absl::SkipEmpty())) {
    const auto* package = As<Package>(Child(info.package, ToStd(part)));
    if (package == nullptr) {
      package = &packages_.emplace_back(
          Package{ToStd(part), info.package, &file, AddNode(nullptr)});
      DYNPB_RETURN_IF_ERROR(Insert(info.package, package));
      graph_.AddEdge(package->node, info.package->node);
    }
    info.package = package;
  }
  graph_.AddEdge(info.node, info.package->node);
  return absl::OkStatus();
}

absl::Status SymbolTable::Add(const Scope& scope, Symbol symbol) {
  const void* owner = scope.message;
  if (owner == nullptr) owner = scope.service;
  if (owner == nullptr) owner = InfoOf(scope.file).package;
  return Insert(owner, symbol);
}

void SymbolTable::Enter(const FileDescriptor& file) {
  seen_.Restart();
  seen_for_options_.Restart();
  seen_.AddRoot(InfoOf(&file).node);
  for (const StoredImport& import : DetailsOf(file).imports) {
    if (import.file == nullptr) continue;
    Reach& reach =
        import.kind == ImportKind::kOption ? seen_for_options_ : seen_;
    reach.AddRoot(InfoOf(import.file).node);
  }
}

size_t SymbolTable::TakeCost() {
  const size_t steps = seen_.steps() + seen_for_options_.steps();
  return (steps - std::exchange(steps_taken_, steps)) * sizeof(GraphNode);
}

bool SymbolTable::Sees(const Symbol& symbol) const {
  const auto* package = As<Package>(symbol);
  const GraphNode node =
      package != nullptr ? package->node : InfoOf(FactsOf(symbol).file).node;
  return seen_.Includes(node) ||
         ((package != nullptr || As<FieldDescriptor>(symbol) != nullptr) &&
          seen_for_options_.Includes(node));
}

std::vector<const FileDescriptor*> SymbolTable::VisibleFiles() const {
  std::vector<const FileDescriptor*> files;
  for (Reach* reach : {&seen_, &seen_for_options_}) {
    for (const GraphNode node : reach->All()) {
      if (file_of_node_[node] != nullptr) files.push_back(file_of_node_[node]);
    }
  }
  return files;
}

Symbol SymbolTable::Child(const void* owner, std::string_view name) const {
  const auto found = entries_.find(Key(owner, name));
  return found == entries_.end() ? Symbol() : found->symbol;
}

// Follows `path`, which is empty or starts with a dot.
Symbol SymbolTable::Descend(Symbol symbol, std::string_view path) const {
  while (!path.empty() && !IsNone(symbol)) {
    const size_t end = std::min(path.find('.', 1), path.size());
    symbol = Child(FactsOf(symbol).owner, path.substr(1, end - 1));
    path.remove_prefix(end);
  }
  return symbol;
}

Symbol SymbolTable::IfSeen(Symbol symbol, Trail* trail) const {
  if (IsNone(symbol) || Sees(symbol)) return symbol;
  if (As<Package>(symbol) == nullptr) trail->hidden = symbol;
  return {};
}

Symbol SymbolTable::Search(std::string_view name, const Scope& scope,
                           Wanted wanted, Trail* trail) const {
  const std::string_view first = name.substr(0, name.find('.'));
  const std::string_view rest = name.substr(first.size());
  if (first.empty()) return IfSeen(Descend(&root_, rest), trail);

  // Sets `result` if the search ends in the scope `owner`, found or not.
  std::optional<Symbol> result;
  const auto ends_in = [&](const void* owner) {
    const Symbol head = IfSeen(Child(owner, first), trail);
    if (IsNone(head)) return false;
    if (rest.empty()) {
      if (wanted != Wanted::kFieldType || IsType(head)) result = head;
    } else if (FactsOf(head).owner != nullptr) {
      trail->shadow = head;
      result = IfSeen(Descend(head, rest), trail);
    }
    return result.has_value();
  };
  if (scope.service != nullptr && ends_in(scope.service)) return *result;
  for (const MessageDescriptor* message = scope.message; message != nullptr;
       message = message->containing_type()) {
    if (ends_in(message)) return *result;
  }
  for (const Package* package = InfoOf(scope.file).package; package != &root_;
       package = package->parent) {
    if (ends_in(package)) return *result;
  }
  return IfSeen(Descend(Child(&root_, first), rest), trail);
}

std::string SymbolTable::Explain(std::string_view name, Wanted wanted,
                                 const Trail& trail) const {
  if (!IsNone(trail.hidden)) {
    const FileDescriptor* file = FactsOf(trail.hidden).file;
    return Cat("; it is in ", QuotedPath(file->name()),
               seen_for_options_.Includes(InfoOf(file).node)
                   ? ", which this file imports for options only"
                   : ", which this file does not import");
  }
  if (!IsNone(trail.shadow) && !IsNone(Descend(&root_, Cat(".", name)))) {
    return Cat("; a nearer ", Quoted(FactsOf(trail.shadow).name),
               " hides the outermost one, so write ", Quoted(Cat(".", name)));
  }
  return NameHint(name, wanted, VisibleFiles());
}

absl::StatusOr<Symbol> SymbolTable::Find(std::string_view name,
                                         const Scope& scope,
                                         Wanted wanted) const {
  Trail trail;
  if (!name.empty()) {
    const Symbol symbol = Search(name, scope, wanted, &trail);
    if (!IsNone(symbol)) return symbol;
  }
  return Invalid("unknown ",
                 wanted == Wanted::kExtension ? "extension " : "type ",
                 Quoted(name), Explain(name, wanted, trail));
}

}  // namespace dynpb::internal
