#include "src/compiler/file_table.h"

#include <algorithm>
#include <utility>

#include "src/base/limit_errors.h"
#include "src/base/status.h"
#include "src/compiler/builtin_files.h"
#include "src/compiler/source_tree.h"
#include "src/descriptor/names.h"
#include "src/descriptor/source_position.h"
#include "src/descriptor_set/normal_form.h"
#include "src/text/text_file.h"

namespace dynpb::internal {
namespace {

std::unique_ptr<InputFile> NewFile(std::string_view name,
                                   std::string contents = {}) {
  auto file = std::make_unique<InputFile>();
  file->name = name;
  file->storage = std::move(contents);
  file->text = file->storage;
  return file;
}

absl::Status In(std::string_view name, const absl::Status& status) {
  return status.ok() ? status : At(Printable(name), status);
}

}  // namespace

InputFile* FileTable::Find(std::string_view name) const {
  const auto found = files_.find(name);
  return found == files_.end() ? nullptr : found->second.get();
}

absl::Status FileTable::Decode(InputFile* file) {
  // Sizes in a pool have 32 bits, and UTF-16 may grow by half.
  if (file->text.size() >
      std::min(limits_.max_schema_file_bytes, Limits().max_message_bytes / 2)) {
    return In(file->name, SourceTooLarge(limits_));
  }
  diagnostics_.AddInput(file->text.size());
  std::string converted;
  const absl::StatusOr<std::string_view> text =
      DecodeTextFile(file->text, &converted);
  if (!text.ok()) return In(file->name, text.status());
  file->text = *text;
  // With carriage returns alone, the first line comment would hide all else.
  const bool lacks_newlines = text->find('\n') == std::string_view::npos &&
                              text->find('\r') != std::string_view::npos;
  if (!converted.empty() || lacks_newlines) {
    std::string own(*text);
    if (lacks_newlines) std::replace(own.begin(), own.end(), '\r', '\n');
    file->text = file->storage = std::move(own);
  }
  return absl::OkStatus();
}

// Tools carry their own versions of the standard files, so for those the first
// copy serves.
bool FileTable::AreSame(InputFile& first, const InputFile& again) const {
  if (first.name.rfind("google/protobuf/", 0) == 0 &&
      FindBuiltinFile(first.name)) {
    return true;
  }
  if (!first.in_set || !again.in_set) {
    return !first.in_set && !again.in_set && first.text == again.text;
  }
  if (first.in_set->bytes == again.in_set->bytes) return true;
  if (!first.normal_form)
    first.normal_form = NormalForm(*first.in_set, limits_);
  return first.normal_form &&
         first.normal_form == NormalForm(*again.in_set, limits_);
}

absl::Status FileTable::InsertNamed(std::unique_ptr<InputFile> file) {
  if (!IsFileName(file->name)) {
    return Invalid(QuotedPath(file->name), " is no name for a file");
  }
  if (InputFile* first = Find(file->name)) {
    if (AreSame(*first, *file)) return absl::OkStatus();
    return Invalid(QuotedPath(file->name),
                   " is given twice, with different contents");
  }
  file->is_named = true;
  named_.push_back(file.get());
  files_[named_.back()->name] = std::move(file);
  return absl::OkStatus();
}

absl::Status FileTable::AddSet(std::string_view set) {
  if (set.size() > MaxMessageBytes(limits_)) return TooLarge(limits_);
  diagnostics_.AddInput(set.size());
  const absl::StatusOr<std::vector<SetFile>> files = ListFiles(set);
  if (!files.ok()) return At("not a valid descriptor set", files.status());
  if (files->empty() && !set.empty()) {
    return Invalid(
        "not a valid descriptor set: it holds other fields, but no file");
  }
  for (const SetFile& in_set : *files) {
    auto file = NewFile(in_set.name);
    file->in_set = in_set;
    DYNPB_RETURN_IF_ERROR(InsertNamed(std::move(file)));
  }
  return absl::OkStatus();
}

absl::Status FileTable::AddNamed(const SchemaFile& file) {
  if (IsDescriptorSet(file.name, file.contents)) {
    return In(file.name, AddSet(file.contents));
  }
  auto source = NewFile(file.name);
  source->text = file.contents;
  DYNPB_RETURN_IF_ERROR(Decode(source.get()));
  return InsertNamed(std::move(source));
}

absl::Status FileTable::AddNamed(SchemaFile&& file) {
  if (IsDescriptorSet(file.name, file.contents)) {
    return In(file.name, AddSet(sets_.emplace_back(std::move(file.contents))));
  }
  auto source = NewFile(file.name, std::move(file.contents));
  DYNPB_RETURN_IF_ERROR(Decode(source.get()));
  return InsertNamed(std::move(source));
}

absl::StatusOr<InputFile*> FileTable::AddImport(std::string_view name,
                                                std::string contents) {
  auto file = NewFile(name, std::move(contents));
  DYNPB_RETURN_IF_ERROR(Decode(file.get()));
  InputFile* const added = file.get();
  files_[added->name] = std::move(file);
  return added;
}

}  // namespace dynpb::internal
