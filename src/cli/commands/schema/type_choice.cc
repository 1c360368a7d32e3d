#include "src/cli/commands/schema/type_choice.h"

#include <algorithm>
#include <set>
#include <string>
#include <vector>

#include "src/base/status.h"
#include "src/cli/commands/schema/definitions.h"
#include "src/cli/commands/schema/load.h"
#include "src/compiler/builtin_files.h"

namespace dynpb::internal {
namespace {

// The named files, less the built-in ones that a set brings along.
std::vector<const FileDescriptor*> OwnFiles(const LoadedSchema& schema) {
  std::vector<const FileDescriptor*> files;
  for (const FileDescriptor* file : schema.named_files) {
    if (!FindBuiltinFile(file->name())) files.push_back(file);
  }
  return files.empty() ? schema.named_files : files;
}

absl::StatusOr<const MessageDescriptor*> OnlyType(const LoadedSchema& schema) {
  std::vector<Definition> candidates;
  for (const FileDescriptor* file : OwnFiles(schema)) {
    for (const MessageDescriptor& type : file->messages()) {
      candidates.push_back(
          {Definition::Kind::kMessage, Cat(type.full_name()), file});
    }
  }
  if (candidates.size() == 1) {
    return schema.pool->FindMessage(candidates[0].full_name);
  }
  return UsageError(Cat("name the message type with -t (--type); ",
                        candidates.empty()
                            ? "the files of -s declare none"
                            : Cat("it may be ", ListOf(candidates))));
}

// The one file that no other imports, or null.
const FileDescriptor* MainFile(const LoadedSchema& schema) {
  std::vector<const FileDescriptor*> files = OwnFiles(schema);
  std::set<const FileDescriptor*> imported;
  for (const FileDescriptor* file : files) {
    imported.insert(file->imports().begin(), file->imports().end());
  }
  files.erase(std::remove_if(files.begin(), files.end(),
                             [&imported](const FileDescriptor* file) {
                               return imported.count(file) != 0;
                             }),
              files.end());
  return files.size() == 1 ? files[0] : nullptr;
}

}  // namespace

absl::StatusOr<TypeChoice> TypeChoice::Make(const Flags& flags,
                                            Console* console) {
  if (flags.schemas.empty() && flags.name.empty()) {
    return UsageError("--schema is required, unless -t names a built-in type");
  }
  DYNPB_ASSIGN_OR_RETURN(LoadedSchema schema,
                         LoadSchemaOf(flags, Repairs::kMake, console));
  TypeChoice choice(std::move(schema), console);
  choice.is_named_ = !flags.name.empty();
  if (!choice.is_named_) {
    choice.usual_ = OnlyType(choice.schema_);
    choice.main_file_ = MainFile(choice.schema_);
    return choice;
  }
  choice.usual_ = FindMessageType(choice.schema_, flags.name);
  if (!choice.usual_.ok()) return NeedsSchema(flags, choice.usual_.status());
  choice.main_file_ = &(*choice.usual_)->file();
  return choice;
}

absl::StatusOr<const MessageDescriptor*> TypeChoice::For(
    const ConfluentRecord& record) {
  if (main_file_ == nullptr) return usual_;
  const MessageDescriptor* type = record.TypeIn(*main_file_);
  if (type != nullptr && (!is_named_ || type == *usual_)) return type;
  const std::string clash =
      Cat(record.DescribePrefix(), " names ",
          type == nullptr ? "no message" : type->full_name(), " in ",
          QuotedPath(main_file_->name()));
  if (!is_named_) {
    return WithHint(Invalid(clash),
                    "give -s the record's own schema, or name a type with -t");
  }
  if (!std::exchange(has_warned_, true)) {
    console_->Warn(Invalid(clash, ", but -t names ", (*usual_)->full_name()));
  }
  return usual_;
}

}  // namespace dynpb::internal
