// The types of a set of file models by name, whoever imports what.

#ifndef DYNPB_SRC_COMPILER_REPAIR_TYPE_INDEX_H_
#define DYNPB_SRC_COMPILER_REPAIR_TYPE_INDEX_H_

#include <deque>
#include <string>
#include <string_view>
#include <vector>

#include "src/descriptor/diagnostics.h"
#include "src/descriptor/file_model.h"
#include "src/descriptor/name_map.h"

namespace dynpb::internal {

class TypeIndex {
 public:
  // A package or a type.
  struct Node {
    std::string DottedName() const;

    const Node* parent = nullptr;
    std::string_view name = {};
    // These are null for a package.
    const FileModel* file = nullptr;
    MessageModel* message = nullptr;
    const EnumModel* enumeration = nullptr;
    // Another file that declares the name, if there is one.
    const FileModel* rival = nullptr;
  };

  struct Matches {
    std::vector<const Node*> types;  // Innermost first.
    // Whether a scope inside that of the first has the name's first part, at
    // which protoc's search would end.
    bool is_shadowed = false;
  };

  explicit TypeIndex(Diagnostics* diagnostics) : diagnostics_(*diagnostics) {}

  // Returns the node of the file's package. The models must not move
  // afterwards.
  const Node* Add(FileModel* file);
  // The same for a file that only fills gaps, and is nobody's rival.
  void AddFallback(FileModel* file);

  // Null if there is none.
  const Node* Child(const Node* parent, std::string_view name) const;
  // Each type that `name` could mean, as seen from `scope`.
  Matches Find(std::string_view name, const Node* scope) const;

 private:
  Node* Insert(const Node& node);
  template <typename Model>
  void AddTypes(const Node* scope, Model& owner, const FileModel* file);
  const Node* FindType(const Node* scope, std::string_view path) const;

  Diagnostics& diagnostics_;
  Node root_;
  std::deque<Node> nodes_;
  MemberMap<const void*, std::string_view, Node*> children_;
  bool fills_gaps_ = false;
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_COMPILER_REPAIR_TYPE_INDEX_H_
