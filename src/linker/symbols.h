// The names that a load has declared, and how a file looks one up.

#ifndef DYNPB_SRC_LINKER_SYMBOLS_H_
#define DYNPB_SRC_LINKER_SYMBOLS_H_

#include <cstddef>
#include <cstdint>
#include <deque>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

#include "absl/status/statusor.h"
#include "dynpb/descriptor.h"
#include "src/base/hash_table.h"
#include "src/linker/reach.h"

namespace dynpb::internal {

struct Package {
  std::string_view name;  // The last part only.
  const Package* parent = nullptr;
  const FileDescriptor* first_file = nullptr;
  GraphNode node = 0;
};

using Symbol =
    std::variant<std::monostate, const Package*, const MessageDescriptor*,
                 const EnumDescriptor*, const EnumValueDescriptor*,
                 const FieldDescriptor*, const OneofDescriptor*,
                 const ServiceDescriptor*, const MethodDescriptor*>;

// The descriptor in `symbol` if it is a `T`, or null.
template <typename T>
const T* As(const Symbol& symbol) {
  const auto* pointer = std::get_if<const T*>(&symbol);
  return pointer == nullptr ? nullptr : *pointer;
}

// A message or a service of a file, or else the file's package.
struct Scope {
  const FileDescriptor* file = nullptr;
  const MessageDescriptor* message = nullptr;
  const ServiceDescriptor* service = nullptr;

  std::string_view full_name() const;
};

// What a name is meant to be. Only a search for a field's type passes over
// other things of that name, as in protoc.
enum class Wanted : uint8_t { kFieldType, kMessage, kExtension };

class SymbolTable {
 public:
  SymbolTable() { root_.node = AddNode(nullptr); }
  SymbolTable(const SymbolTable&) = delete;
  SymbolTable& operator=(const SymbolTable&) = delete;

  // Declares a file's package. This comes before any other call for the file.
  absl::Status AddFile(const FileDescriptor& file);
  absl::Status Add(const Scope& scope, Symbol symbol);

  // Lookups see from here on what `file` does: itself, its imports and whatever
  // they import publicly.
  void Enter(const FileDescriptor& file);
  // The cost, as bytes, of finding out what was seen since the last call. Only
  // a contrived web of public imports makes it large.
  size_t TakeCost();

  // Looks from `scope` outwards for the first part of `name`, and there for the
  // rest of it. The result may be of another kind than `wanted`.
  absl::StatusOr<Symbol> Find(std::string_view name, const Scope& scope,
                              Wanted wanted) const;

 private:
  // A name is hashed with the address of its scope, not with the scope's name,
  // so that a long name is paid for once.
  struct Key {
    Key(const void* owner, std::string_view name);

    const void* owner;
    std::string_view name;
    size_t hash;
  };
  // Has the hash in place of the name, which the symbol knows. The table can
  // then grow without visiting every descriptor.
  struct Entry {
    const void* owner;
    Symbol symbol;
    size_t hash;
  };
  struct EntryHash {
    using is_transparent = void;
    size_t operator()(const Key& key) const { return key.hash; }
    size_t operator()(const Entry& entry) const { return entry.hash; }
  };
  struct EntryEqual {
    using is_transparent = void;
    bool operator()(const Entry& entry, const Key& key) const;
    bool operator()(const Entry& a, const Entry& b) const;
  };

  struct FileInfo {
    const Package* package = nullptr;
    GraphNode node = 0;
  };

  // What a failed lookup came across.
  struct Trail {
    Symbol hidden;  // A match that the file doesn't see.
    Symbol shadow;  // A match for the first part, without the rest.
  };

  GraphNode AddNode(const FileDescriptor* file);
  const FileInfo& InfoOf(const FileDescriptor* file) const {
    return files_.find(file)->second;
  }
  std::vector<const FileDescriptor*> VisibleFiles() const;
  bool Sees(const Symbol& symbol) const;

  absl::Status Insert(const void* owner, Symbol symbol);
  Symbol Child(const void* owner, std::string_view name) const;
  Symbol Descend(Symbol symbol, std::string_view path) const;
  Symbol IfSeen(Symbol symbol, Trail* trail) const;
  Symbol Search(std::string_view name, const Scope& scope, Wanted wanted,
                Trail* trail) const;
  std::string Explain(std::string_view name, Wanted wanted,
                      const Trail& trail) const;

  HashSet<Entry, EntryHash, EntryEqual> entries_;
  Package root_;
  std::deque<Package> packages_;
  HashMap<const FileDescriptor*, FileInfo> files_;

  // Who sees a file sees its public imports and its package, and who sees a
  // package sees its parent. Each of those is an edge.
  Graph graph_;
  std::vector<const FileDescriptor*> file_of_node_;  // Null for a package.
  // From the current file, and from its `import option`s. Lookups extend these.
  mutable Reach seen_{graph_};
  mutable Reach seen_for_options_{graph_};
  size_t steps_taken_ = 0;
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_LINKER_SYMBOLS_H_
