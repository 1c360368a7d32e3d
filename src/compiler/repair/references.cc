// Works out a descriptor's imports from the types that it uses.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

#include "src/base/status.h"
#include "src/compiler/repair/steps.h"
#include "src/compiler/repair/type_index.h"
#include "src/linker/reach.h"

namespace dynpb::internal {
namespace {

using Node = TypeIndex::Node;

// The linker refuses a longer name, whose many scopes would make searches slow.
constexpr size_t kLongestPackage = 511;

class ReferenceRepair {
 public:
  explicit ReferenceRepair(Repairs* repairs)
      : repairs_(*repairs),
        diagnostics_(repairs->diagnostics),
        index_(&diagnostics_) {}

  void Run() {
    std::vector<const Node*> packages;
    for (InputFile* file : repairs_.files) {
      const bool is_valid = file->repaired->package.size() <= kLongestPackage;
      packages.push_back(is_valid ? index_.Add(&*file->repaired) : nullptr);
      nodes_[file->name] = graph_.AddNode();
    }
    for (FileModel& builtin : repairs_.builtins) index_.AddFallback(&builtin);
    for (const InputFile* file : repairs_.files)
      AddPublicImports(*file->repaired);
    for (size_t i = 0; i < packages.size() && !diagnostics_.full(); ++i) {
      if (repairs_.files[i]->descriptor && packages[i] != nullptr)
        Mend(repairs_.files[i], packages[i]);
    }
    for (InputFile* file : repairs_.files) {
      if (file->descriptor) WidenExtensionRanges(file);
    }
  }

 private:
  void AddPublicImports(const FileModel& file) {
    for (const ImportModel& import : file.imports) {
      const auto found = nodes_.find(import.name);
      if (import.kind == ImportKind::kPublic && found != nodes_.end()) {
        graph_.AddEdge(nodes_[file.name], found->second);
      }
    }
  }

  void Mend(InputFile* file, const Node* package) {
    file_ = file;
    FileModel& model = *file->repaired;
    diagnostics_.Enter(file->source());
    added_.clear();
    lacks_type_ = false;
    seen_.Restart();
    seen_.AddRoot(nodes_[file->name]);
    for (const ImportModel& import : model.imports) {
      const auto found = nodes_.find(import.name);
      if (found != nodes_.end()) seen_.AddRoot(found->second);
    }
    const size_t steps = seen_.steps();
    MendMembers(model, package);
    for (ServiceModel& service : model.services) {
      for (MethodModel& method : service.methods) {
        Resolve(&method.input_type, package);
        Resolve(&method.output_type, package);
      }
    }
    diagnostics_.Charge({}, (seen_.steps() - steps) * sizeof(GraphNode));
    // A type that is nowhere is likely to be in a missing file, which is then
    // the error to show.
    if (!lacks_type_) DropMissingImports(&model.imports);
  }

  // `owner` is a file or a message.
  template <typename Model>
  void MendMembers(Model& owner, const Node* scope) {
    for (FieldModel& extension : owner.extensions) {
      MendType(extension, scope);
      if (const Node* extendee = Resolve(&extension.extendee, scope)) {
        extension_numbers_.insert({extendee->message, extension.number});
      }
    }
    for (MessageModel& type : owner.messages) {
      const Node* inner = index_.Child(scope, type.name);
      if (inner == nullptr) continue;
      for (FieldModel& field : type.fields) MendType(field, inner);
      MendMembers(type, inner);
    }
  }

  void MendType(FieldModel& field, const Node* scope) {
    const Node* type = Resolve(&field.type_name, scope);
    if (type != nullptr && type->enumeration != nullptr &&
        IsProto2Enum(*type->enumeration)) {
      repairs_.using_closed_enums.insert(file_->name);
    }
  }

  bool Sees(const Node& type) {
    const auto found = nodes_.find(type.file->name);
    return found != nodes_.end() && seen_.Includes(found->second);
  }

  // Makes `name` a full name, in a file that is imported. Null if it is of no
  // one type.
  const Node* Resolve(std::string_view* name, const Node* scope) {
    if (name->empty() || diagnostics_.full()) return nullptr;
    const TypeIndex::Matches matches = index_.Find(*name, scope);
    const std::vector<const Node*>& types = matches.types;
    if (types.empty()) {
      lacks_type_ = true;
      return nullptr;
    }
    const auto seen =
        std::find_if(types.begin(), types.end(),
                     [this](const Node* type) { return Sees(*type); });
    const Node* type = seen != types.end() ? *seen : types.front();
    if (seen == types.end()) {
      if (!IsUnambiguous(*name, types)) return nullptr;
      AddImport(*name, type->file->name);
    }
    if (name->front() == '.') return type;
    const std::string_view full_name = repairs_.Intern(type->DottedName());
    if (matches.is_shadowed) {
      diagnostics_.Repaired(
          Cat("a nearer name hides the start of ", Quoted(*name)),
          Cat("it is taken for ", Quoted(full_name)));
    }
    *name = full_name;
    return type;
  }

  bool IsUnambiguous(std::string_view name,
                     const std::vector<const Node*>& types) {
    const Node& first = *types.front();
    if (types.size() == 1 && first.rival == nullptr) return true;
    const Node& second = first.rival != nullptr ? first : *types[1];
    const FileModel& other =
        first.rival != nullptr ? *first.rival : *second.file;
    diagnostics_.Error(
        {},
        Cat(Quoted(name), " is ambiguous: it could be ",
            Quoted(first.DottedName()), " of ", QuotedPath(first.file->name),
            " or ", Quoted(second.DottedName()), " of ", QuotedPath(other.name),
            ", and this file imports neither"));
    return false;
  }

  void AddImport(std::string_view type, std::string_view path) {
    if (!added_.insert(path).second) return;
    std::vector<ImportModel>& imports = file_->repaired->imports;
    if (ImportModel* import = diagnostics_.Append({}, &imports))
      import->name = path;
    diagnostics_.Repaired(Cat("it uses ", Quoted(type),
                              ", but does not import ", QuotedPath(path)),
                          "the import is added");
  }

  void DropMissingImports(std::vector<ImportModel>* imports) {
    const auto drop = [this](const ImportModel& import) {
      if (import.kind == ImportKind::kOption ||
          !repairs_.missing.contains(import.name))
        return false;
      diagnostics_.Repaired(
          Cat("it imports ", QuotedPath(import.name), ", which is missing"),
          "no type needs that file, but any options that it defines have no "
          "effect");
      return true;
    };
    imports->erase(std::remove_if(imports->begin(), imports->end(), drop),
                   imports->end());
    // A descriptor lists these last.
    std::stable_partition(imports->begin(), imports->end(),
                          [](const ImportModel& import) {
                            return import.kind != ImportKind::kOption;
                          });
  }

  // protobuf.js writes a range's last number for its end, which leaves it out.
  void WidenExtensionRanges(InputFile* file) {
    ForEachMessage(file->repaired->messages, [&](MessageModel& type) {
      for (const RangeModel& range : type.extension_ranges) {
        extension_numbers_.erase({&type, range.first});
      }
      for (RangeModel& range : type.extension_ranges) {
        if (range.last == INT32_MAX ||
            !extension_numbers_.contains({&type, range.last + 1}))
          continue;
        ++range.last;
        repairs_.Report(*file,
                        Cat("a range of ", Quoted(type.name),
                            " ends just before extension ", range.last),
                        "it takes that number in");
      }
    });
  }

  Repairs& repairs_;
  Diagnostics& diagnostics_;
  TypeIndex index_;
  // Who sees a file sees its public imports.
  Graph graph_;
  NameMap<GraphNode> nodes_;
  MemberSet<const MessageModel*, int32_t> extension_numbers_;

  // Of the current file.
  InputFile* file_ = nullptr;
  Reach seen_{graph_};
  NameSet added_;
  bool lacks_type_ = false;
};

}  // namespace

void RepairReferences(Repairs* repairs) { ReferenceRepair(repairs).Run(); }

}  // namespace dynpb::internal
