// dynpb describe

#include <string>

#include "absl/strings/match.h"
#include "absl/strings/str_format.h"
#include "src/base/status.h"
#include "src/cli/commands/commands.h"
#include "src/cli/commands/schema.h"
#include "src/cli/proto_source/printer.h"

namespace dynpb::internal {
namespace {

std::string ListDefinitions(const LoadedSchema& schema) {
  std::string list;
  for (const Definition& definition : DefinitionsOf(schema.named_files)) {
    absl::StrAppendFormat(&list, "%-7s %s\n", ToAbsl(definition.keyword()),
                          ToAbsl(definition.full_name));
    if (definition.kind != Definition::Kind::kService) continue;
    for (const MethodDescriptor& method :
         schema.pool->FindService(definition.full_name)->methods()) {
      Append(&list, "rpc     ", method.full_name(), "(",
             method.client_streaming() ? "stream " : "",
             method.input_type().full_name(), ") returns (",
             method.server_streaming() ? "stream " : "",
             method.output_type().full_name(), ")\n");
    }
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

absl::StatusOr<std::string> Describe(const Flags& flags,
                                     const LoadedSchema& schema) {
  if (flags.name.empty()) return ListDefinitions(schema);
  if (const FileDescriptor* file = FindFile(*schema.pool, flags.name)) {
    return PrintProto(*file, /*full_name=*/"", flags.limits);
  }
  if (absl::EndsWith(flags.name, ".proto")) {
    // A file that is not loaded is the last of `-s a.proto b.proto`.
    Flags more = flags;
    more.schemas.push_back(flags.name);
    DYNPB_ASSIGN_OR_RETURN(const LoadedSchema all, LoadSchemaOf(more));
    return ListDefinitions(all);
  }
  DYNPB_ASSIGN_OR_RETURN(const Definition found,
                         FindDefinition(schema, flags.name));
  return PrintProto(*found.file, found.full_name, flags.limits);
}

}  // namespace

absl::Status RunDescribe(const Flags& flags, Console* /*console*/,
                         Output* output) {
  DYNPB_ASSIGN_OR_RETURN(const LoadedSchema schema, LoadSchemaOf(flags));
  DYNPB_ASSIGN_OR_RETURN(const std::string text, Describe(flags, schema));
  output->Write(EscapeForTerminal(text));
  return absl::OkStatus();
}

}  // namespace dynpb::internal
