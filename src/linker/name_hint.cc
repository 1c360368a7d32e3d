#include "src/linker/name_hint.h"

#include <algorithm>
#include <cstddef>

#include "src/base/status.h"
#include "src/base/suggest.h"

namespace dynpb::internal {
namespace {

class HintFinder {
 public:
  HintFinder(std::string_view name, Wanted wanted)
      : name_(name),
        wanted_(wanted),
        parts_(1 + std::count(name.begin(), name.end(), '.')),
        suggester_(name) {
    if (wanted != Wanted::kFieldType) return;
    for (auto type = static_cast<int>(FieldType::kDouble);
         type <= static_cast<int>(FieldType::kSint64); ++type) {
      suggester_.Consider(FieldTypeName(static_cast<FieldType>(type)));
    }
  }

  void Visit(absl::Span<const MessageDescriptor> messages,
             absl::Span<const EnumDescriptor> enums,
             absl::Span<const FieldDescriptor> extensions) {
    for (const MessageDescriptor& type : messages) {
      if (wanted_ != Wanted::kExtension) Consider(type.full_name());
      Visit(type.nested_messages(), type.nested_enums(),
            type.nested_extensions());
    }
    for (const EnumDescriptor& type : enums) {
      if (wanted_ == Wanted::kFieldType) Consider(type.full_name());
    }
    for (const FieldDescriptor& extension : extensions) {
      if (wanted_ == Wanted::kExtension) Consider(extension.full_name());
    }
  }

  std::string Hint() const {
    return elsewhere_.empty() ? suggester_.Hint()
                              : Cat("; did you mean ", Quoted(elsewhere_), "?");
  }

 private:
  // Compares as many of the last parts as the user wrote.
  void Consider(std::string_view full_name) {
    size_t start = full_name.size();
    for (ptrdiff_t dots = 0; start > 0; --start) {
      if (full_name[start - 1] == '.' && ++dots == parts_) break;
    }
    const std::string_view tail = full_name.substr(start);
    if (tail == name_ && start > 0 && elsewhere_.empty())
      elsewhere_ = full_name;
    suggester_.Consider(tail);
  }

  std::string_view name_;
  Wanted wanted_;
  ptrdiff_t parts_;
  Suggester suggester_;
  // A declaration of that very name, in a scope that was not searched.
  std::string elsewhere_;
};

}  // namespace

std::string NameHint(std::string_view name, Wanted wanted,
                     absl::Span<const FileDescriptor* const> files) {
  if (name.substr(0, 1) == ".") name.remove_prefix(1);
  HintFinder finder(name, wanted);
  for (const FileDescriptor* file : files) {
    finder.Visit(file->messages(), file->enums(), file->extensions());
  }
  return finder.Hint();
}

}  // namespace dynpb::internal
