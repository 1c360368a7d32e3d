// dynpb describe

#include <algorithm>
#include <filesystem>
#include <string>
#include <system_error>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_format.h"
#include "src/base/status.h"
#include "src/cli/commands/commands.h"
#include "src/cli/commands/schema/definitions.h"
#include "src/cli/commands/schema/load.h"
#include "src/cli/proto_source/printer.h"

namespace dynpb::internal {
namespace {

namespace fs = std::filesystem;

std::string ListDefinitions(const LoadedSchema& schema) {
  std::string list;
  for (const Definition& definition : DefinitionsOf(schema.named_files)) {
    absl::StrAppendFormat(&list, "%-7s %s", ToAbsl(definition.keyword()),
                          definition.full_name);
    if (definition.kind == Definition::Kind::kMethod) {
      const MethodDescriptor& method =
          *schema.pool->FindMethod(definition.full_name);
      Append(&list, "(", method.client_streaming() ? "stream " : "",
             method.input_type().full_name(), ") returns (",
             method.server_streaming() ? "stream " : "",
             method.output_type().full_name(), ")");
    }
    list += "\n";
  }
  return list;
}

// By its import path, or by a path on disk that ends in that.
const FileDescriptor* FindFile(const DescriptorPool& pool,
                               std::string_view path) {
  while (true) {
    const FileDescriptor* file = pool.FindFile(path);
    const size_t slash = path.find('/');
    if (file != nullptr || slash == std::string_view::npos) return file;
    path.remove_prefix(slash + 1);
  }
}

bool IsSource(const std::string& word) {
  return absl::EndsWith(word, ".proto");
}

// Whether a bare word adds to `schemas`, as each file of `-s *.proto` but the
// first does, rather than naming what to print.
bool IsSchema(const std::string& word,
              const std::vector<std::string>& schemas) {
  std::error_code ignored;
  const bool exists = word == "-" || fs::exists(word, ignored);
  if (schemas.empty()) return exists || IsSource(word);
  if (!exists || fs::is_directory(word, ignored)) return false;
  if (!IsSource(word)) return true;
  return IsSource(schemas.back()) &&
         std::none_of(schemas.begin(), schemas.end(), [&](const auto& earlier) {
           return fs::exists(earlier, ignored)
                      ? fs::equivalent(earlier, word, ignored)
                      : absl::EndsWith(word, Cat("/", earlier));
         });
}

absl::StatusOr<std::string> Describe(const std::string& name,
                                     const LoadedSchema& schema,
                                     const Limits& limits) {
  if (const FileDescriptor* file = FindFile(*schema.pool, name)) {
    return PrintProto(*file, /*full_name=*/"", limits);
  }
  DYNPB_ASSIGN_OR_RETURN(const Definition found, FindDefinition(schema, name));
  return PrintProto(*found.file, found.full_name, limits);
}

}  // namespace

absl::Status RunDescribe(const Flags& given, Console* console, Output* output) {
  if (given.schemas.empty() && given.names.empty()) {
    return UsageError(
        "describe takes a schema, or the name of a built-in type");
  }
  Flags flags = given;
  std::vector<std::string> names;
  for (const std::string& word : given.names) {
    // An import path before the last word is a schema too.
    const bool is_import_path =
        IsSource(word) && &word != &given.names.back() && names.empty() &&
        !flags.schemas.empty() && IsSource(flags.schemas.back());
    (is_import_path || IsSchema(word, flags.schemas) ? flags.schemas : names)
        .push_back(word);
  }
  DYNPB_ASSIGN_OR_RETURN(LoadedSchema schema,
                         LoadSchemaOf(flags, Repairs::kMake, console));
  // So is a file that has not been loaded.
  const auto more = std::stable_partition(
      names.begin(), names.end(), [&schema](const std::string& name) {
        return !IsSource(name) || FindFile(*schema.pool, name) != nullptr;
      });
  if (more != names.end()) {
    flags.schemas.insert(flags.schemas.end(), more, names.end());
    names.erase(more, names.end());
    DYNPB_ASSIGN_OR_RETURN(schema,
                           LoadSchemaOf(flags, Repairs::kMake, console));
  }

  std::string text = names.empty() ? ListDefinitions(schema) : "";
  for (const std::string& name : names) {
    const absl::StatusOr<std::string> part =
        Describe(name, schema, flags.limits);
    if (!part.ok()) return NeedsSchema(flags, part.status());
    Append(&text, text.empty() ? "" : "\n", *part);
  }
  output->Write(EscapeForTerminal(text));
  return absl::OkStatus();
}

}  // namespace dynpb::internal
