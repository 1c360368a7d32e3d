#include "tests/compiler/workspace.h"

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>

#include "gtest/gtest.h"
#include "src/base/absl_view.h"
#include "tests/support/must.h"

namespace dynpb::test {
namespace {

using internal::Cat;

std::string Read(const std::string& path) {
  std::ostringstream contents;
  contents << std::ifstream(path, std::ios::binary).rdbuf();
  return contents.str();
}

}  // namespace

Workspace::Workspace(const std::vector<SchemaFile>& files)
    : root_(testing::TempDir() + "dynpb_schema_XXXXXX") {
  if (mkdtemp(root_.data()) == nullptr) Die("can't make a temporary folder");
  for (const SchemaFile& file : files) Write(file.name, file.contents);
}

Workspace::~Workspace() { std::filesystem::remove_all(root_); }

std::string Workspace::Path(std::string_view name) const {
  return Cat(root_, "/", name);
}

void Workspace::Write(std::string_view name, std::string_view contents) const {
  const std::filesystem::path path = Path(name);
  std::filesystem::create_directories(path.parent_path());
  std::ofstream(path, std::ios::binary) << contents;
}

bool Workspace::HasTools() {
  return std::getenv("DYNPB_REFERENCES") != nullptr;
}

Compiled Workspace::Run(std::string_view command) const {
  const std::string line = Cat("cd '", root_, "' && R=$DYNPB_REFERENCES && ",
                               command, " -o out.binpb 2>errors");
  Compiled compiled;
  if (std::system(line.c_str()) == 0) compiled.set = Read(Path("out.binpb"));
  compiled.errors = Read(Path("errors"));
  return compiled;
}

Compiled Workspace::Protoc(std::string_view arguments) const {
  return Run(Cat(R"("$R/bin/protoc" -I. -I"$R/include" )", arguments));
}

Compiled Workspace::Buf() const {
  return Run(R"(BUF_CACHE_DIR=cache "$R/bin/buf" build)");
}

}  // namespace dynpb::test
