#include "dynpb/field_mask.h"

#include <cstddef>
#include <string_view>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "src/base/status.h"
#include "src/reflection/check_type.h"
#include "src/reflection/field_path.h"

namespace dynpb {
namespace {

using internal::FieldPath;

absl::Status AddElements(MessageView from, const FieldDescriptor& field,
                         MessageRef to) {
  DYNPB_ASSIGN_OR_RETURN(const ListView source, from.Get<ListView>(field));
  DYNPB_ASSIGN_OR_RETURN(const ListRef target, to.MutableList(field));
  return target.AppendAll(source);
}

absl::Status AddEntries(MessageView from, const FieldDescriptor& field,
                        MessageRef to) {
  DYNPB_ASSIGN_OR_RETURN(const MapView source, from.Get<MapView>(field));
  DYNPB_ASSIGN_OR_RETURN(const MapRef target, to.MutableMap(field));
  for (const auto [key, value] : source) {
    DYNPB_RETURN_IF_ERROR(target.Set(key, value));
  }
  return absl::OkStatus();
}

bool Replaces(const FieldDescriptor& field, const FieldMaskOptions& options) {
  if (field.is_repeated()) return options.replace_repeated;
  return field.message_type() == nullptr || options.replace_messages;
}

absl::Status MergeField(MessageView from, const FieldDescriptor& field,
                        MessageRef to, const FieldMaskOptions& options) {
  if (Replaces(field, options)) DYNPB_RETURN_IF_ERROR(to.ClearField(field));
  if (!from.Has(field).value_or(false)) return absl::OkStatus();
  if (field.is_map()) return AddEntries(from, field, to);
  if (field.is_repeated()) return AddElements(from, field, to);
  if (field.message_type() == nullptr) {
    DYNPB_ASSIGN_OR_RETURN(const Value value, from.Get<Value>(field));
    return to.Set(field, value);
  }
  DYNPB_ASSIGN_OR_RETURN(const MessageView source,
                         from.Get<MessageView>(field));
  DYNPB_ASSIGN_OR_RETURN(const MessageRef target, to.Mutable(field));
  return target.MergeFrom(source);
}

absl::Status MergePath(MessageView from, const FieldPath& path, MessageRef to,
                       const FieldMaskOptions& options) {
  if (path.empty()) {
    to.Clear();
    return to.MergeFrom(from);
  }
  for (size_t i = 0; i + 1 < path.size(); ++i) {
    // Clearing a field must not create the messages around it.
    if (!from.Has(path[i]).value_or(false) &&
        !to.Has(path[i]).value_or(false)) {
      return absl::OkStatus();
    }
    DYNPB_ASSIGN_OR_RETURN(from, from.Get<MessageView>(path[i]));
    DYNPB_ASSIGN_OR_RETURN(to, to.Mutable(path[i]));
  }
  return MergeField(from, *path.back(), to, options);
}

}  // namespace

FieldMask::FieldMask(const MessageDescriptor& type)
    : pool_(type.file().pool().shared_from_this()), type_(&type) {}

absl::StatusOr<FieldMask> FieldMask::FromPaths(
    const MessageDescriptor& type, const std::vector<std::string>& paths) {
  FieldMask mask(type);
  if (paths.size() == 1 && paths[0] == "*") {
    mask.paths_.emplace_back();
    return mask;
  }
  std::vector<FieldPath> parsed;
  for (const std::string& path : paths) {
    DYNPB_ASSIGN_OR_RETURN(
        parsed.emplace_back(),
        internal::ParseFieldPath(type, path, internal::PathSyntax::kStrict,
                                 "field mask path"));
  }
  internal::SortPaths(&parsed);
  for (FieldPath& path : parsed) {
    if (mask.paths_.empty() ||
        !internal::StartsWith(path, mask.paths_.back())) {
      mask.paths_.push_back(std::move(path));
    }
  }
  return mask;
}

absl::StatusOr<FieldMask> FieldMask::FromMessage(const MessageDescriptor& type,
                                                 MessageView mask) {
  DYNPB_RETURN_IF_ERROR(
      internal::CheckWellKnown(mask, WellKnownType::kFieldMask, "FieldMask"));
  DYNPB_ASSIGN_OR_RETURN(const ListView list, mask.Get<ListView>(1));
  std::vector<std::string> paths;
  for (const Value path : list) {
    DYNPB_ASSIGN_OR_RETURN(paths.emplace_back(), path.As<std::string>());
  }
  return FromPaths(type, paths);
}

std::vector<std::string> FieldMask::paths() const {
  std::vector<std::string> texts;
  for (const FieldPath& path : paths_) {
    std::string& text = texts.emplace_back(path.empty() ? "*" : "");
    for (const FieldDescriptor* field : path) {
      internal::Append(&text, text.empty() ? "" : ".", field->name());
    }
  }
  return texts;
}

absl::Status FieldMask::Merge(MessageView from, MessageRef to,
                              const FieldMaskOptions& options) const {
  DYNPB_RETURN_IF_ERROR(internal::CheckType(from, *type_));
  DYNPB_RETURN_IF_ERROR(internal::CheckType(to, *type_));
  const DynamicMessage source(from);  // No edit to `to` can change this.
  absl::Cleanup clear = [to] { to.Clear(); };
  absl::Status status;
  for (const FieldPath& path : paths_) {
    status = MergePath(source, path, to, options);
    if (!status.ok()) break;
  }
  std::move(clear).Cancel();
  return status;
}

}  // namespace dynpb
