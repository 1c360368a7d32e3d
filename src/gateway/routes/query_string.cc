#include "src/gateway/routes/query_string.h"

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>

#include "absl/algorithm/container.h"
#include "src/base/hash_table.h"
#include "src/base/limit_errors.h"
#include "src/base/status.h"
#include "src/descriptor/access.h"
#include "src/gateway/routes/percent_decoding.h"
#include "src/json/transcode/field_json.h"
#include "src/reflection/handle_access.h"

namespace dynpb::internal {
namespace {

// The decoded name of a parameter: "page.size", or "labels[env]".
struct ParameterName {
  explicit ParameterName(std::string_view name) : field_path(name) {
    const size_t open = name.find('[');
    if (open == std::string_view::npos || name.back() != ']') return;
    field_path = name.substr(0, open);
    map_key = name.substr(open + 1, name.size() - open - 2);
  }

  std::string_view field_path;
  std::optional<std::string_view> map_key;
};

bool IsListedToSkip(std::string_view name, const RequestOptions& options) {
  return absl::c_any_of(options.skipped_parameters, [&](std::string_view skip) {
    if (skip.empty() || skip.back() != '*') return name == skip;
    skip.remove_suffix(1);
    return name.substr(0, skip.size()) == skip;
  });
}

// Whether `FindFieldPath` would say `NotFound`. It would spend far longer on
// its "did you mean" than a skipped parameter may take.
bool NamesNoField(const MessageDescriptor* type, std::string_view path) {
  while (true) {
    const std::string_view name = path.substr(0, path.find('.'));
    const FieldDescriptor* field = type->FindField(name);
    if (field == nullptr) field = type->FindFieldByJsonName(name);
    if (field == nullptr) return true;
    type = field->is_repeated() ? nullptr : field->message_type();
    if (type == nullptr || name.size() == path.size()) return false;
    path.remove_prefix(name.size() + 1);
  }
}

bool IsSkipped(std::string_view name, const HttpBinding& binding,
               const RequestOptions& options) {
  return IsListedToSkip(name, options) ||
         (options.skip_unknown_parameters &&
          NamesNoField(&binding.method->input_type(),
                       ParameterName(name).field_path));
}

// No plain text spells these, so a parameter gives their JSON.
bool TakesJson(const FieldDescriptor& field) {
  if (field.message_type() == nullptr) return false;
  const WellKnown type = DescriptorAccess::well_known(*field.message_type());
  return type == WellKnown::kStruct || type == WellKnown::kListValue;
}

// Were the last to win, a filter that reads the first would be misled.
absl::Status GivenTwice() { return Invalid("given more than once"); }

// Sets fields from parameters, and refuses a value that comes twice in any two
// spellings.
class ParameterSetter {
 public:
  explicit ParameterSetter(RequestBuilder& builder) : builder_(builder) {}

  absl::Status Set(const FieldPath& path,
                   std::optional<std::string_view> map_key,
                   std::string_view raw_value) {
    const FieldDescriptor& field = *path.back();
    if (field.is_map() != map_key.has_value()) {
      return Invalid(field.full_name(), field.is_map()
                                            ? " is a map, so it needs a [key]"
                                            : " is not a map");
    }
    if (!builder_.budget().Allows(raw_value.size())) {
      return builder_.budget().Exceeded();
    }
    DYNPB_ASSIGN_OR_RETURN(const std::string value,
                           PercentDecode(raw_value, UrlPart::kQuery));
    DYNPB_RETURN_IF_ERROR(CheckUnset(path));
    const size_t depth = path.size() - 1;
    DYNPB_ASSIGN_OR_RETURN(const MessageRef holder,
                           builder_.Descend(path, depth));
    if (!field.is_repeated()) {
      // A table is at worst under half full, and holds two while it grows.
      if (!builder_.budget().Charge(4 * sizeof(Place))) {
        return builder_.budget().Exceeded();
      }
      given_.insert(PlaceOf(holder, field));
    }
    if (TakesJson(field)) return SetJson(holder, field, depth + 1, value);
    return builder_.AtDepth(depth, [&] {
      return map_key.has_value()
                 ? SetEntry(holder, field, *map_key, value)
                 : ParseFieldString(value, holder, field, builder_.options(),
                                    builder_.budget());
    });
  }

 private:
  using Place = std::pair<const Block*, const FieldDescriptor*>;

  static Place PlaceOf(MessageView holder, const FieldDescriptor& field) {
    return {&HandleAccess::block(holder), &field};
  }

  // The field must not have been given as a whole, as a part of a message on
  // its path, or in parts. As in JSON, it may not displace a oneof's member.
  absl::Status CheckUnset(const FieldPath& path) const {
    MessageView message = builder_.request();
    for (const FieldDescriptor* field : path) {
      if (given_.contains(PlaceOf(message, *field))) return GivenTwice();
      if (const OneofDescriptor* oneof = field->containing_oneof()) {
        DYNPB_ASSIGN_OR_RETURN(const FieldDescriptor* member,
                               message.WhichOneof(oneof->name()));
        if (member != nullptr && member != field) {
          return Invalid(member->full_name(),
                         " of the same oneof is set already");
        }
      }
      if (field->message_type() == nullptr || field->is_repeated()) {
        return absl::OkStatus();
      }
      DYNPB_ASSIGN_OR_RETURN(const bool is_set, message.Has(field));
      if (!is_set) return absl::OkStatus();
      DYNPB_ASSIGN_OR_RETURN(message, message.Get<MessageView>(field));
    }
    return GivenTwice();
  }

  absl::Status SetJson(MessageRef holder, const FieldDescriptor& field,
                       size_t depth, std::string_view json) {
    MessageRef target = holder;
    DYNPB_RETURN_IF_ERROR(builder_.Edit(0, [&]() -> absl::Status {
      if (field.is_repeated()) {
        DYNPB_ASSIGN_OR_RETURN(const ListRef list, holder.MutableList(&field));
        DYNPB_ASSIGN_OR_RETURN(target, list.AppendMessage());
      } else {
        DYNPB_ASSIGN_OR_RETURN(target, holder.Mutable(&field));
      }
      return absl::OkStatus();
    }));
    return builder_.AtDepth(depth, [&] {
      return ParseMessageJson(json, target, builder_.options(),
                              builder_.budget());
    });
  }

  // Only the parser knows which spellings are one key, so the map's size tells.
  absl::Status SetEntry(MessageRef holder, const FieldDescriptor& map,
                        std::string_view key, std::string_view value) {
    DYNPB_ASSIGN_OR_RETURN(const MapView entries, holder.Get<MapView>(&map));
    const size_t size = entries.size();
    JsonParseOptions& options = builder_.options();
    const auto parse = [&] {
      return ParseEntryStrings(key, value, holder, map, options,
                               builder_.budget());
    };
    DYNPB_RETURN_IF_ERROR(parse());
    if (entries.size() > size) return absl::OkStatus();
    const EnumDescriptor* type = map.message_type()->fields()[1].enum_type();
    const bool was_ignored = options.ignore_unknown_enum_values &&
                             type != nullptr && !Declares(*type, value);
    return was_ignored ? absl::OkStatus() : GivenTwice();
  }

  // Text that starts like a number counts, so that none can replace an entry.
  static bool Declares(const EnumDescriptor& type, std::string_view value) {
    return type.FindValue(value) != nullptr ||
           value.find_first_of("-0123456789") == 0;
  }

  RequestBuilder& builder_;
  HashSet<Place> given_;  // Singular fields.
};

absl::Status ForEachParameter(
    std::string_view text, std::string_view role,
    absl::FunctionRef<absl::Status(std::string_view name,
                                   std::string_view raw_value)>
        visit) {
  for (QueryParameter parameter; TakeParameter(&text, &parameter);) {
    const absl::StatusOr<std::string> name =
        PercentDecode(parameter.name, UrlPart::kQuery);
    const absl::Status status =
        name.ok() ? visit(*name, parameter.value) : name.status();
    if (!status.ok()) return At(Cat(role, Quoted(parameter.name)), status);
  }
  return absl::OkStatus();
}

// The path is refused before it takes memory in step with its length.
absl::StatusOr<FieldPath> FindField(const MessageDescriptor& type,
                                    std::string_view name,
                                    const Limits& limits) {
  if (std::count(name.begin(), name.end(), '.') > limits.max_depth) {
    return TooDeep(limits.max_depth);
  }
  absl::StatusOr<FieldPath> path =
      FindFieldPath(type, name, PathSyntax::kQuery);
  if (!absl::IsNotFound(path.status())) return path;
  return Invalid(path.status().message());
}

bool BelongsInBody(const FieldPath& path, const HttpBinding& binding) {
  if (!binding.request_body.has_value()) return false;
  const FieldPath& body = binding.request_body->field;
  return StartsWith(path, body) || StartsWith(body, path);
}

// The field that a query's parameter sets. The path is empty if it sets none.
absl::StatusOr<FieldPath> FieldOfParameter(std::string_view name,
                                           const HttpBinding& binding,
                                           const RequestOptions& options,
                                           const Limits& limits) {
  if (IsSkipped(name, binding, options)) return FieldPath();
  DYNPB_ASSIGN_OR_RETURN(FieldPath path,
                         FindField(binding.method->input_type(),
                                   ParameterName(name).field_path, limits));
  // A path variable has the last word.
  if (absl::c_linear_search(binding.variable_fields, path)) return FieldPath();
  if (!BelongsInBody(path, binding)) return path;
  if (options.skip_unknown_parameters) return FieldPath();
  return Invalid("this field belongs in the body");
}

}  // namespace

bool TakeParameter(std::string_view* query, QueryParameter* parameter) {
  query->remove_prefix(std::min(query->find_first_not_of('&'), query->size()));
  const std::string_view text = query->substr(0, query->find('&'));
  query->remove_prefix(text.size());
  parameter->name = text.substr(0, text.find('='));
  parameter->value =
      text.substr(std::min(parameter->name.size() + 1, text.size()));
  return !text.empty();
}

bool IsAllSkipped(std::string_view query, const HttpBinding& binding,
                  const RequestOptions& options) {
  for (QueryParameter parameter; TakeParameter(&query, &parameter);) {
    const absl::StatusOr<std::string> name =
        PercentDecode(parameter.name, UrlPart::kQuery);
    if (!name.ok() || !IsSkipped(*name, binding, options)) return false;
  }
  return true;
}

std::string WithoutIdleParameters(std::string_view query,
                                  const HttpBinding& binding,
                                  const RequestOptions& options,
                                  const Limits& limits) {
  std::string kept;
  for (QueryParameter parameter; TakeParameter(&query, &parameter);) {
    const absl::StatusOr<std::string> name =
        PercentDecode(parameter.name, UrlPart::kQuery);
    const absl::StatusOr<FieldPath> path =
        name.ok() ? FieldOfParameter(*name, binding, options, limits)
                  : name.status();
    if (path.ok() && path->empty()) continue;
    Append(&kept, parameter.name, "=", parameter.value, "&");
    if (!path.ok()) break;  // So will every merge.
  }
  return kept;
}

absl::Status MergeQuery(std::string_view query, const HttpBinding& binding,
                        const RequestOptions& options,
                        RequestBuilder& builder) {
  ParameterSetter setter(builder);
  const auto visit = [&](std::string_view name,
                         std::string_view value) -> absl::Status {
    DYNPB_ASSIGN_OR_RETURN(
        const FieldPath path,
        FieldOfParameter(name, binding, options, builder.options().limits));
    if (path.empty()) return absl::OkStatus();
    return setter.Set(path, ParameterName(name).map_key, value);
  };
  return ForEachParameter(query, "query parameter ", visit);
}

absl::Status MergeForm(
    std::string_view form, const HttpBinding& binding, RequestBuilder& builder,
    absl::FunctionRef<absl::Status(const FieldPath&)> given) {
  const BodyBinding& body = *binding.request_body;
  ParameterSetter setter(builder);
  const auto visit = [&](std::string_view text,
                         std::string_view value) -> absl::Status {
    const ParameterName name(text);
    if (builder.options().ignore_unknown_fields &&
        NamesNoField(body.type, name.field_path)) {
      return absl::OkStatus();
    }
    DYNPB_ASSIGN_OR_RETURN(
        FieldPath path,
        FindField(*body.type, name.field_path, builder.options().limits));
    path.insert(path.begin(), body.field.begin(), body.field.end());
    DYNPB_RETURN_IF_ERROR(setter.Set(path, name.map_key, value));
    return given(path);
  };
  return ForEachParameter(form, "form field ", visit);
}

}  // namespace dynpb::internal
