// A temporary folder of schema files, and protoc to compare against.

#ifndef DYNPB_TESTS_COMPILER_WORKSPACE_H_
#define DYNPB_TESTS_COMPILER_WORKSPACE_H_

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "dynpb/load_schema.h"

namespace dynpb::test {

// What a tool wrote: a descriptor set, or nothing and errors.
struct Compiled {
  std::optional<std::string> set;
  std::string errors;
};

class Workspace {
 public:
  explicit Workspace(const std::vector<SchemaFile>& files = {});
  Workspace(const Workspace&) = delete;
  Workspace& operator=(const Workspace&) = delete;
  ~Workspace();

  std::string Path(std::string_view name = ".") const;
  // Makes folders as needed.
  void Write(std::string_view name, std::string_view contents) const;

  // Whether DYNPB_REFERENCES names the folder with protoc 36 and buf.
  static bool HasTools();
  // These run in the folder.
  Compiled Protoc(std::string_view arguments) const;
  Compiled Buf() const;

 private:
  Compiled Run(std::string_view command) const;

  std::string root_;
};

}  // namespace dynpb::test

#endif  // DYNPB_TESTS_COMPILER_WORKSPACE_H_
