#include "src/compiler/source_tree.h"

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <system_error>

#include "absl/strings/match.h"
#include "absl/strings/str_split.h"
#include "src/base/limit_errors.h"
#include "src/base/status.h"
#include "src/compiler/builtin_files.h"
#include "src/descriptor_set/contents.h"
#include "src/text/text_file.h"

namespace dynpb::internal {
namespace {

namespace fs = std::filesystem;

// Reads to the end, which for a pipe cannot be known ahead.
absl::StatusOr<std::string> ReadPath(const std::string& path,
                                     const Limits& limits,
                                     const MemoryBudget& budget,
                                     bool may_be_set) {
  const auto failure = [&path] {
    return absl::ErrnoToStatus(errno, Cat("cannot read ", QuotedPath(path)));
  };
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(
      std::fopen(path.c_str(), "rb"), std::fclose);
  if (file == nullptr) return failure();
  std::error_code unknown;
  const uintmax_t expected = fs::file_size(path, unknown);
  const int first = std::ungetc(std::getc(file.get()), file.get());
  const bool as_set = may_be_set && first == kDescriptorStart &&
                      MaxMessageBytes(limits) > limits.max_schema_file_bytes;
  const size_t most =
      as_set ? MaxMessageBytes(limits) : limits.max_schema_file_bytes;
  const auto too_large = [&] {
    return At(QuotedPath(path),
              as_set ? TooLarge(limits) : SourceTooLarge(limits));
  };
  if (!unknown && expected > most) return too_large();

  std::string contents;
  // One byte more than is expected, so that the first read meets the end.
  for (size_t step = unknown ? BUFSIZ : expected + 1;
       std::feof(file.get()) == 0;
       step = std::max<size_t>(contents.size() / 2, BUFSIZ)) {
    const size_t size = contents.size();
    MemoryBudget with_file = budget;
    with_file.AddInput(limits, size + step);
    if (!with_file.Allows(size + step)) {
      return At(QuotedPath(path), with_file.Exceeded());
    }
    contents.resize(size + step);
    contents.resize(size + std::fread(&contents[size], 1, step, file.get()));
    if (std::ferror(file.get()) != 0) return failure();
    if (contents.size() > most) return too_large();
  }
  return contents;
}

// `path` from `folder` if it is below it, going by the names or else by links.
std::optional<std::string> Below(const fs::path& folder, const fs::path& path) {
  std::error_code ignored;
  const fs::path base = fs::absolute(folder.empty() ? "." : folder, ignored);
  const fs::path file = fs::absolute(path, ignored);
  std::string name = file.lexically_normal()
                         .lexically_relative(base.lexically_normal())
                         .string();
  if (IsImportPath(name)) return name;
  name = (fs::weakly_canonical(file.parent_path(), ignored) / file.filename())
             .lexically_relative(fs::weakly_canonical(base, ignored))
             .string();
  if (IsImportPath(name)) return name;
  return std::nullopt;
}

}  // namespace

bool IsImportPath(std::string_view name) {
  if (name.find_first_of({"\\\0", 2}) != std::string_view::npos) return false;
  for (const absl::string_view part : absl::StrSplit(ToAbsl(name), '/')) {
    if (part.empty() || part == "." || part == "..") return false;
  }
  return true;
}

absl::Status SourceTooLarge(const Limits& limits) {
  return absl::ResourceExhaustedError(
      Cat("source larger than max_schema_file_bytes (",
          limits.max_schema_file_bytes, ")"));
}

bool IsMeantAsDescriptors(std::string_view name, std::string_view contents) {
  const auto ends_in = [name](const char* suffix) {
    return absl::EndsWith(ToAbsl(name), suffix);
  };
  if (IsDescriptorSet(contents) || AsBareDescriptor(contents)) return true;
  if (ends_in(".proto")) return false;
  for (const char* suffix :
       {".binpb", ".pb", ".bin", ".desc", ".protoset", ".fds"}) {
    if (ends_in(suffix)) return true;
  }
  std::string storage;
  return HasControlCharacter(
      DecodeTextFile(contents, &storage).value_or(contents));
}

SourceTree::Contents SourceTree::FromCallback(std::string_view name) {
  if (!asks_callback_ || !IsImportPath(name)) return std::nullopt;
  absl::StatusOr<std::string> contents = options_.read_file(name);
  if (contents.ok()) return *std::move(contents);
  if (absl::IsNotFound(contents.status())) return std::nullopt;
  callback_failed_ = true;
  return At(Cat("cannot read ", QuotedPath(name)), contents.status());
}

std::optional<std::string> SourceTree::PathOf(std::string_view name) const {
  if (!IsImportPath(name)) return std::nullopt;
  for (const std::string& folder : search_order_) {
    std::string path = Cat(folder, folder.empty() ? "" : "/", name);
    std::error_code ignored;
    // A pipe or a device could block, or never end.
    if (fs::is_regular_file(path, ignored)) return path;
  }
  return std::nullopt;
}

std::optional<std::string> SourceTree::NameOf(const std::string& path) const {
  for (const std::string& folder : folders_) {
    if (auto name = Below(folder, path)) return name;
  }
  return std::nullopt;
}

absl::Status SourceTree::NotFound(std::string_view name,
                                  std::string_view also_in) const {
  std::string message = Cat("cannot find ", QuotedPath(name), "; looked in ");
  if (options_.read_file) message += "read_file, ";
  for (const std::string& folder : search_order_) {
    Append(&message, QuotedPath(folder), ", ");
  }
  if (!also_in.empty()) Append(&message, QuotedPath(also_in), ", ");
  message += "the given files and the built-in ones";
  return absl::NotFoundError(message);
}

absl::StatusOr<std::string> SourceTree::FromFoldersOrBuiltin(
    std::string_view name) const {
  if (const auto path = PathOf(name)) {
    return ReadPath(*path, options_.limits, budget_, /*may_be_set=*/false);
  }
  if (const auto builtin = FindBuiltinFile(name)) return std::string(*builtin);
  return NotFound(name);
}

absl::StatusOr<std::string> SourceTree::Find(std::string_view name) {
  if (!IsImportPath(name)) {
    return Invalid(QuotedPath(name),
                   " is no import path: that is relative, with single forward "
                   "slashes and without \".\" or \"..\"");
  }
  DYNPB_ASSIGN_OR_RETURN(auto contents, FromCallback(name));
  if (contents.has_value()) return *std::move(contents);
  return FromFoldersOrBuiltin(name);
}

absl::StatusOr<SchemaFile> SourceTree::ReadArgument(const std::string& path) {
  DYNPB_ASSIGN_OR_RETURN(
      std::string contents,
      ReadPath(path, options_.limits, budget_, /*may_be_set=*/true));
  if (IsMeantAsDescriptors(path, contents)) {
    return SchemaFile{path, std::move(contents)};
  }
  DYNPB_ASSIGN_OR_RETURN(std::string name, ChooseName(path));
  return SchemaFile{std::move(name), std::move(contents)};
}

absl::StatusOr<std::string> SourceTree::ChooseName(const std::string& path) {
  const bool has_import_paths = !options_.import_paths.empty();
  const std::string folder = fs::path(path).parent_path().string();
  std::optional<std::string> name = NameOf(path);
  if (!name.has_value()) {
    name = fs::path(path).filename().string();
    // A caller who gave no import paths means the imports beside the file.
    if (!has_import_paths) {
      folders_.push_back(folder);
      search_order_.push_back(folder);
    }
  }
  // An import of the file's name must lead to this very file.
  std::error_code ignored;
  const std::optional<std::string> found = PathOf(*name);
  const bool is_hidden = found && !fs::equivalent(*found, path, ignored);
  if (has_import_paths) {
    if (!is_hidden) return *std::move(name);
    return Invalid(QuotedPath(path), " is hidden by ", QuotedPath(*found),
                   ", which the import paths lead to first");
  }
  const std::string& owner =
      named_paths_.try_emplace(*name, path).first->second;
  if (owner != path && !fs::equivalent(owner, path, ignored)) {
    return fs::weakly_canonical(path, ignored).relative_path().string();
  }
  // Its neighbours too are likely to have namesakes, which it doesn't mean.
  if (is_hidden) search_order_.insert(search_order_.begin(), folder);
  return *std::move(name);
}

absl::StatusOr<SchemaFile> SourceTree::FindArgument(
    const std::string& argument) {
  if (argument.find('\0') != std::string::npos) return NotFound(argument);
  DYNPB_ASSIGN_OR_RETURN(auto given, FromCallback(argument));
  if (given.has_value()) return SchemaFile{argument, *std::move(given)};

  // As in protoc, a path on disk wins if it is below an import path.
  std::error_code ignored;
  const std::optional<std::string> as_import = PathOf(argument);
  if (fs::exists(argument, ignored) && (!as_import || NameOf(argument))) {
    return ReadArgument(argument);
  }
  DYNPB_ASSIGN_OR_RETURN(std::string contents,
                         as_import ? ReadPath(*as_import, options_.limits,
                                              budget_, /*may_be_set=*/true)
                                   : FromFoldersOrBuiltin(argument));
  return SchemaFile{argument, std::move(contents)};
}

}  // namespace dynpb::internal
