#include "src/text/names.h"

#include <algorithm>
#include <cstddef>

#include "absl/strings/ascii.h"
#include "src/base/absl_view.h"
#include "src/descriptor/access.h"
#include "src/descriptor/names.h"
#include "src/message/any_type.h"

namespace dynpb::internal {
namespace {

// Whether the field looks as if proto2's `group` had declared it.
bool IsGroupLike(const FieldDescriptor& field) {
  if (field.type() != FieldType::kGroup) return false;
  const MessageDescriptor& type = *field.message_type();
  return type.containing_type() == &field.containing_type() &&
         field.name().size() == type.name().size() &&
         field.name() == absl::AsciiStrToLower(ToAbsl(type.name()));
}

bool HasValidPercentEscapes(std::string_view text) {
  for (size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '%' &&
        (text.size() - i < 3 || !absl::ascii_isxdigit(text[i + 1]) ||
         !absl::ascii_isxdigit(text[i + 2]))) {
      return false;
    }
  }
  return true;
}

}  // namespace

std::string_view TextName(const FieldDescriptor& field) {
  return IsGroupLike(field) ? field.message_type()->name() : field.name();
}

std::string ExtensionTextName(const FieldDescriptor& extension) {
  return DescriptorAccess::is_named_for_its_type(extension)
             ? std::string(extension.message_type()->full_name())
             : extension.full_name();
}

const FieldDescriptor* FindFieldByTextName(const MessageDescriptor& type,
                                           std::string_view name) {
  if (const FieldDescriptor* field = type.FindField(name)) return field;
  if (name.size() > kMaxFullNameSize) return nullptr;  // Spares the copy.
  const FieldDescriptor* group =
      type.FindField(absl::AsciiStrToLower(ToAbsl(name)));
  return group != nullptr && TextName(*group) == name ? group : nullptr;
}

const FieldDescriptor* FindExtensionByTextName(const MessageDescriptor& type,
                                               std::string_view name) {
  const DescriptorPool& pool = type.file().pool();
  if (const FieldDescriptor* extension = pool.FindExtension(name)) {
    return &extension->containing_type() == &type ? extension : nullptr;
  }
  const MessageDescriptor* item = pool.FindMessage(name);
  return item == nullptr ? nullptr : DescriptorAccess::FindSetItem(type, *item);
}

bool IsUrlCharacter(char c) {
  constexpr std::string_view kPunctuation = "_./-~!$&()*+,;=%";
  return absl::ascii_isalnum(c) ||
         kPunctuation.find(c) != std::string_view::npos;
}

bool IsFullName(std::string_view name) {
  char before = '.';
  for (const char c : name) {
    const bool may_follow = c == '.' || absl::ascii_isdigit(c);
    const bool may_start = c == '_' || absl::ascii_isalpha(c);
    if (!may_start && !(may_follow && before != '.')) return false;
    before = c;
  }
  return before != '.';
}

bool IsTypeUrl(std::string_view url) {
  return IsFullName(AnyTypeName(url)) && url.front() != '/' &&
         std::all_of(url.begin(), url.end(), IsUrlCharacter) &&
         HasValidPercentEscapes(url);
}

}  // namespace dynpb::internal
