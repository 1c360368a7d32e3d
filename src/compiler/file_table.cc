#include "src/compiler/file_table.h"

#include <algorithm>
#include <cstddef>
#include <utility>

#include "src/base/limit_errors.h"
#include "src/base/status.h"
#include "src/compiler/builtin_files.h"
#include "src/compiler/parse/parser.h"
#include "src/descriptor/names.h"
#include "src/descriptor/source_position.h"
#include "src/descriptor_set/contents.h"
#include "src/descriptor_set/normal_form.h"
#include "src/text/text_file.h"

namespace dynpb::internal {
namespace {

// A file's place in the tables of a load.
constexpr size_t kEntrySize = sizeof(InputFile) + 256;

std::unique_ptr<InputFile> NewFile(std::string_view name,
                                   std::string contents = {}) {
  auto file = std::make_unique<InputFile>();
  file->name = name;
  file->storage = std::move(contents);
  file->text = file->storage;
  return file;
}

}  // namespace

std::optional<FileModel> InputFile::Read(Storage* scratch,
                                         Diagnostics* diagnostics) const {
  diagnostics->Enter(source());
  return descriptor ? ReadFile(*descriptor, scratch, diagnostics)
                    : ParseSource(source(), scratch, diagnostics);
}

InputFile* FileTable::Find(std::string_view name) const {
  const auto found = files_.find(name);
  return found == files_.end() ? nullptr : found->second.get();
}

std::string_view FileTable::Keep(std::string bytes) {
  return kept_.emplace_back(std::move(bytes));
}

void FileTable::Release(InputFile* file) const {
  if (has_descriptors_ || options_.read_file) return;
  file->text = {};
  std::string().swap(file->storage);
}

// Tools carry their own versions of the standard files, so for those the first
// copy serves.
bool FileTable::AreSame(InputFile& first, const InputFile& again) const {
  if (first.name.rfind("google/protobuf/", 0) == 0 &&
      FindBuiltinFile(first.name)) {
    return true;
  }
  if (!first.descriptor || !again.descriptor) {
    return !first.descriptor && !again.descriptor && first.text == again.text;
  }
  if (first.descriptor->bytes == again.descriptor->bytes) return true;
  const MemoryBudget& budget = diagnostics_.budget();
  if (!first.normal_form &&
      diagnostics_.AddInput(0, first.descriptor->bytes.size())) {
    first.normal_form = NormalForm(*first.descriptor, budget);
  }
  return first.normal_form &&
         first.normal_form == NormalForm(*again.descriptor, budget);
}

absl::Status FileTable::Insert(std::unique_ptr<InputFile> file, Origin origin) {
  if (!IsFileName(file->name)) {
    return Invalid(QuotedPath(file->name), " is no name for a file");
  }
  if (InputFile* first = Find(file->name)) {
    // An import is taken from the first place that has it.
    if (origin == Origin::kImported || AreSame(*first, *file))
      return absl::OkStatus();
    return Invalid(QuotedPath(file->name),
                   " is given twice, with different contents");
  }
  if (!diagnostics_.AddInput(0, kEntrySize + file->name.size())) {
    return diagnostics_.budget().Exceeded();
  }
  file->is_named = origin == Origin::kNamed;
  if (file->is_named) named_.push_back(file.get());
  const std::string_view name = file->name;
  files_[name] = std::move(file);
  return absl::OkStatus();
}

absl::Status FileTable::AddSource(std::unique_ptr<InputFile> file,
                                  Origin origin) {
  const Limits& limits = options_.limits;
  const size_t size = file->text.size();
  // Sizes in a pool have 32 bits, and UTF-16 may grow by half.
  if (size >
      std::min(limits.max_schema_file_bytes, Limits().max_message_bytes / 2)) {
    return SourceTooLarge(limits);
  }
  // UTF-16 has null bytes, and is converted. With carriage returns alone, the
  // first line comment would hide all else.
  const auto has = [&file](char c) {
    return file->text.find(c) != std::string_view::npos;
  };
  const size_t copies = (file->storage.empty() ? 0 : 1) + (has('\0') ? 2 : 0) +
                        (has('\r') && !has('\n') ? 1 : 0);
  if (!diagnostics_.AddInput(size, copies * size))
    return diagnostics_.budget().Exceeded();
  std::string converted;
  DYNPB_ASSIGN_OR_RETURN(file->text, DecodeTextFile(file->text, &converted));
  const bool lacks_newlines = has('\r') && !has('\n');
  if (!converted.empty() || lacks_newlines) {
    std::string own(file->text);
    if (lacks_newlines) std::replace(own.begin(), own.end(), '\r', '\n');
    file->text = file->storage = std::move(own);
  }
  return Insert(std::move(file), origin);
}

absl::Status FileTable::AddDescriptor(std::string_view name,
                                      const SetFile& descriptor,
                                      Origin origin) {
  has_descriptors_ = true;
  auto file = NewFile(name);
  file->descriptor = descriptor;
  if (descriptor.name.empty()) file->descriptor->name = file->name;
  return Insert(std::move(file), origin);
}

absl::Status FileTable::AddDescriptors(std::string_view label,
                                       std::string_view bytes, Origin origin) {
  if (bytes.size() > MaxMessageBytes(options_.limits))
    return TooLarge(options_.limits);
  const bool is_kept = !kept_.empty() && kept_.back().data() == bytes.data();
  if (!diagnostics_.AddInput(bytes.size(), is_kept ? bytes.size() : 0)) {
    return diagnostics_.budget().Exceeded();
  }
  if (const std::optional<SetFile> bare = AsBareDescriptor(bytes)) {
    const bool has_own_name = origin == Origin::kNamed && !bare->name.empty();
    return AddDescriptor(has_own_name ? bare->name : label, *bare, origin);
  }
  bool has_file = false;
  const absl::Status shape = ForEachFile(bytes, [&](const SetFile& /*file*/) {
    has_file = true;
    return absl::OkStatus();
  });
  if (!shape.ok()) return At("not a valid descriptor set", shape);
  if (!has_file && !bytes.empty()) {
    return Invalid(
        "not a valid descriptor set: it holds other fields, but no file");
  }
  return ForEachFile(bytes, [&](const SetFile& file) {
    return AddDescriptor(file.name, file, origin);
  });
}

void FileTable::AddNamed(const SchemaFile& file) {
  diagnostics_.Enter({file.name, {}});
  if (IsMeantAsDescriptors(file.name, file.contents)) {
    return diagnostics_.Report(
        {}, AddDescriptors(file.name, file.contents, Origin::kNamed));
  }
  auto source = NewFile(file.name);
  source->text = file.contents;
  diagnostics_.Report({}, AddSource(std::move(source), Origin::kNamed));
}

void FileTable::AddNamed(const std::string& argument) {
  if (stopped()) return;
  diagnostics_.Enter({});
  absl::StatusOr<SchemaFile> file = tree_.FindArgument(argument);
  if (!file.ok()) return diagnostics_.Report({}, file.status());
  const std::string_view name = Keep(std::move(file->name));
  diagnostics_.Enter({name, {}});
  if (IsMeantAsDescriptors(name, file->contents)) {
    return diagnostics_.Report(
        {},
        AddDescriptors(name, Keep(std::move(file->contents)), Origin::kNamed));
  }
  auto source = NewFile(name, std::move(file->contents));
  if (options_.import_paths.empty())
    source->own_folder = name.substr(0, name.rfind('/') + 1);
  diagnostics_.Report({}, AddSource(std::move(source), Origin::kNamed));
}

// Null if there is no such file.
absl::StatusOr<InputFile*> FileTable::Fetch(std::string_view name) {
  InputFile* file = Find(name);
  if (file != nullptr || missing_.contains(name)) return file;
  absl::StatusOr<std::string> contents = tree_.Find(name);
  if (contents.ok()) {
    const absl::Status added =
        IsDescriptorSet(*contents) || AsBareDescriptor(*contents)
            ? AddDescriptors(name, Keep(*std::move(contents)),
                             Origin::kImported)
            : AddSource(NewFile(name, *std::move(contents)), Origin::kImported);
    if (!added.ok()) return At(Printable(name), added);
  } else if (!absl::IsNotFound(contents.status())) {
    return contents.status();
  }
  file = Find(name);
  if (file == nullptr && diagnostics_.AddInput(0, kEntrySize + name.size())) {
    missing_.insert(Keep(std::string(name)));
  }
  return file;
}

absl::StatusOr<InputFile*> FileTable::Import(std::string_view name,
                                             const InputFile& importer) {
  const std::string_view folder = importer.own_folder;
  DYNPB_ASSIGN_OR_RETURN(InputFile * file, Fetch(name));
  if (file == nullptr && !folder.empty()) {
    DYNPB_ASSIGN_OR_RETURN(file, Fetch(Cat(folder, name)));
  }
  if (file == nullptr) return tree_.NotFound(name, folder);
  if (file->own_folder.empty() && !file->descriptor) file->own_folder = folder;
  return file;
}

}  // namespace dynpb::internal
