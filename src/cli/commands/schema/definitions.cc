#include "src/cli/commands/schema/definitions.h"

#include <algorithm>
#include <string>

#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "src/base/status.h"
#include "src/base/suggest.h"
#include "src/reflection/find_any_type.h"

namespace dynpb::internal {
namespace {

using Kind = Definition::Kind;

void AddTypes(absl::Span<const MessageDescriptor> messages,
              absl::Span<const EnumDescriptor> enums,
              std::vector<Definition>* out) {
  for (const MessageDescriptor& type : messages) {
    if (type.is_map_entry()) continue;
    out->push_back({Kind::kMessage, Cat(type.full_name()), &type.file()});
    AddTypes(type.nested_messages(), type.nested_enums(), out);
  }
  for (const EnumDescriptor& type : enums) {
    out->push_back({Kind::kEnum, Cat(type.full_name()), &type.file()});
  }
}

std::string_view LastPart(std::string_view name) {
  return name.substr(name.rfind('.') + 1);
}

// Looks for the last part of the name, as the package may be wrong or left out.
absl::Status NotFound(const std::vector<Definition>& named,
                      const std::vector<Definition>& all, std::string_view name,
                      std::string_view what) {
  const std::string_view last = LastPart(name);
  Suggester suggester(last);
  for (const Definition& definition : all) {
    suggester.Consider(LastPart(definition.full_name));
  }
  const std::string hint = suggester.Hint();
  std::vector<Definition> close;
  for (const Definition& definition : all) {
    const std::string_view part = LastPart(definition.full_name);
    if (absl::EqualsIgnoreCase(ToAbsl(part), ToAbsl(last)) ||
        absl::StrContains(hint, Quoted(part))) {
      close.push_back(definition);
    }
  }
  return absl::NotFoundError(
      Cat("the schema has no ", what, " ", Quoted(name),
          !close.empty()   ? Cat("; did you mean ", ListOf(close), "?")
          : !named.empty() ? Cat("; it has ", ListOf(named))
                           : ""));
}

// `named` and `all` are the candidates in the named files and in the pool.
absl::StatusOr<Definition> Find(const std::vector<Definition>& named,
                                const std::vector<Definition>& all,
                                std::string_view name, std::string_view what) {
  const std::string_view full_name =
      name.substr(name.substr(0, 1) == "." ? 1 : 0);
  for (const Definition& definition : all) {
    if (definition.full_name == full_name) return definition;
  }
  const std::string ending = Cat(".", name);
  for (const std::vector<Definition>* candidates : {&named, &all}) {
    std::vector<Definition> matches;
    for (const Definition& definition : *candidates) {
      if (absl::EndsWith(ToAbsl(definition.full_name), ending)) {
        matches.push_back(definition);
      }
    }
    const auto methods = std::stable_partition(
        matches.begin(), matches.end(),
        [](const Definition& match) { return match.kind != Kind::kMethod; });
    if (methods != matches.begin()) matches.erase(methods, matches.end());
    if (matches.size() == 1) return matches[0];
    if (!matches.empty()) {
      return Invalid(Quoted(name), " is ambiguous: it may be ",
                     ListOf(matches));
    }
  }
  return NotFound(named, all, name, what);
}

std::vector<Definition> MessagesOf(
    absl::Span<const FileDescriptor* const> files) {
  std::vector<Definition> messages;
  for (const Definition& definition : DefinitionsOf(files)) {
    if (definition.kind == Kind::kMessage) messages.push_back(definition);
  }
  return messages;
}

}  // namespace

std::string ListOf(const std::vector<Definition>& definitions) {
  constexpr size_t kShown = 10;
  std::string list;
  for (size_t i = 0; i < std::min(definitions.size(), kShown); ++i) {
    Append(&list, i == 0 ? "" : ", ", definitions[i].full_name);
  }
  if (definitions.size() > kShown) {
    Append(&list, " and ", definitions.size() - kShown, " more");
  }
  return list;
}

std::string_view Definition::keyword() const {
  if (kind == Kind::kMessage) return "message";
  if (kind == Kind::kMethod) return "rpc";
  return kind == Kind::kEnum ? "enum" : "service";
}

std::vector<Definition> DefinitionsOf(
    absl::Span<const FileDescriptor* const> files) {
  std::vector<Definition> definitions;
  for (const FileDescriptor* file : files) {
    AddTypes(file->messages(), file->enums(), &definitions);
    for (const ServiceDescriptor& service : file->services()) {
      definitions.push_back({Kind::kService, Cat(service.full_name()), file});
      for (const MethodDescriptor& method : service.methods()) {
        definitions.push_back({Kind::kMethod, method.full_name(), file});
      }
    }
  }
  return definitions;
}

absl::StatusOr<Definition> FindDefinition(const LoadedSchema& schema,
                                          std::string_view name) {
  const std::string dotted = absl::StrReplaceAll(ToAbsl(name), {{"/", "."}});
  return Find(DefinitionsOf(schema.named_files),
              DefinitionsOf(schema.pool->files()), dotted,
              "file, type, service or method");
}

absl::StatusOr<const MessageDescriptor*> FindMessageType(
    const LoadedSchema& schema, std::string_view name) {
  name.remove_prefix(name.rfind('/') + 1);
  if (const MessageDescriptor* type = schema.pool->FindMessage(name))
    return type;
  const absl::StatusOr<Definition> found =
      Find(MessagesOf(schema.named_files), MessagesOf(schema.pool->files()),
           name, "message type");
  if (found.ok()) return schema.pool->FindMessage(found->full_name);
  const DescriptorPool* builtin = BuiltinPool(*schema.pool);
  if (builtin == nullptr || builtin->FindMessage(name) == nullptr) {
    return found.status();
  }
  return builtin->FindMessage(name);
}

absl::Status NeedsSchema(const Flags& flags, const absl::Status& failure) {
  if (!flags.schemas.empty()) return failure;
  return UsageError(
      Cat("without --schema only the built-in types are known, and ",
          failure.message()));
}

}  // namespace dynpb::internal
