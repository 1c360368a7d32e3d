#include "src/reflection/field_path.h"

#include <algorithm>
#include <cstddef>
#include <utility>

#include "src/base/status.h"
#include "src/descriptor/unknown_name.h"

namespace dynpb::internal {
namespace {

// Where the first name of `path` ends. Dots in brackets are part of a name.
size_t NameEnd(std::string_view path) {
  const size_t from = path.substr(0, 1) == "[" ? path.find(']') : 0;
  return std::min(path.find('.', from), path.size());
}

const FieldDescriptor* FindExtension(const MessageDescriptor& type,
                                     std::string_view name) {
  if (name.size() < 2 || name.front() != '[' || name.back() != ']') {
    return nullptr;
  }
  const DescriptorPool& pool = type.file().pool();
  const FieldDescriptor* field =
      pool.FindExtension(name.substr(1, name.size() - 2));
  const bool extends_type =
      field != nullptr && pool.FindExtension(type, field->number()) == field;
  return extends_type ? field : nullptr;
}

absl::StatusOr<const FieldDescriptor*> FindField(const MessageDescriptor& type,
                                                 std::string_view name,
                                                 PathSyntax syntax, Hint hint) {
  const FieldDescriptor* field = type.FindField(name);
  if (field == nullptr && syntax >= PathSyntax::kQuery) {
    field = type.FindFieldByJsonName(name);
  }
  if (field == nullptr && syntax >= PathSyntax::kValue) {
    field = FindExtension(type, name);
  }
  if (field != nullptr) return field;
  return absl::NotFoundError(hint == Hint::kNone ? ""
                                                 : NoFieldText(type, name));
}

// The type in which a path goes on after `field`.
absl::StatusOr<const MessageDescriptor*> TypeBelow(const FieldDescriptor& field,
                                                   PathSyntax syntax) {
  if (field.is_repeated() && syntax != PathSyntax::kSelection) {
    return Invalid(field.full_name(), " is repeated, so it must come last");
  }
  const MessageDescriptor* type = field.message_type();
  if (field.is_map()) type = field.map_value()->message_type();
  if (type == nullptr) {
    return Invalid(field.full_name(),
                   " holds no messages, so it must come last");
  }
  return type;
}

}  // namespace

absl::StatusOr<FieldPath> FindFieldPath(const MessageDescriptor& type,
                                        std::string_view path,
                                        PathSyntax syntax, Hint hint) {
  FieldPath fields;
  for (const MessageDescriptor* holder = &type;;) {
    const size_t end = NameEnd(path);
    DYNPB_ASSIGN_OR_RETURN(
        const FieldDescriptor* field,
        FindField(*holder, path.substr(0, end), syntax, hint));
    fields.push_back(field);
    if (end == path.size()) return fields;
    DYNPB_ASSIGN_OR_RETURN(holder, TypeBelow(*field, syntax));
    path.remove_prefix(end + 1);
  }
}

absl::StatusOr<FieldPath> ParseFieldPath(const MessageDescriptor& type,
                                         std::string_view path,
                                         PathSyntax syntax,
                                         std::string_view role) {
  absl::StatusOr<FieldPath> fields = FindFieldPath(type, path, syntax);
  if (fields.ok()) return fields;
  return Invalid(role, " ", Quoted(path), ": ", fields.status().message());
}

void SortPaths(std::vector<FieldPath>* paths) {
  // An extension may have the name of a field, but not its number.
  const auto before = [](const FieldDescriptor* a, const FieldDescriptor* b) {
    return a != b && std::pair(a->name(), a->number()) <
                         std::pair(b->name(), b->number());
  };
  std::sort(paths->begin(), paths->end(),
            [&](const FieldPath& a, const FieldPath& b) {
              return std::lexicographical_compare(a.begin(), a.end(), b.begin(),
                                                  b.end(), before);
            });
}

bool StartsWith(const FieldPath& path, const FieldPath& prefix) {
  return path.size() >= prefix.size() &&
         std::equal(prefix.begin(), prefix.end(), path.begin());
}

absl::StatusOr<MessageView> Holder(MessageView message, const FieldPath& path) {
  for (size_t i = 0; i + 1 < path.size(); ++i) {
    DYNPB_ASSIGN_OR_RETURN(message, message.Get<MessageView>(path[i]));
  }
  return message;
}

absl::StatusOr<MessageRef> MutableHolder(MessageRef message,
                                         const FieldPath& path) {
  for (size_t i = 0; i + 1 < path.size(); ++i) {
    DYNPB_ASSIGN_OR_RETURN(message, message.Mutable(path[i]));
  }
  return message;
}

}  // namespace dynpb::internal
