#include "src/gateway/routes/query_string.h"

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>

#include "absl/algorithm/container.h"
#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_split.h"
#include "src/base/limit_errors.h"
#include "src/base/status.h"
#include "src/gateway/routes/percent_decoding.h"
#include "src/json/transcode/field_json.h"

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

// In a query, as in JSON, one member of a oneof may not displace another.
absl::Status CheckOneofs(MessageView message, const FieldPath& path) {
  for (const FieldDescriptor* field : path) {
    if (const OneofDescriptor* oneof = field->containing_oneof()) {
      DYNPB_ASSIGN_OR_RETURN(const FieldDescriptor* member,
                             message.WhichOneof(oneof->name()));
      if (member != nullptr && member != field) {
        return Invalid(member->full_name(),
                       " of the same oneof is set already");
      }
    }
    if (field->message_type() == nullptr || field->is_repeated()) break;
    DYNPB_ASSIGN_OR_RETURN(message, message.Get<MessageView>(field));
  }
  return absl::OkStatus();
}

class QueryParser {
 public:
  QueryParser(const HttpBinding& binding, MessageRef request,
              const JsonParseOptions& options)
      : binding_(binding), request_(request), options_(options) {}

  absl::Status Parameter(std::string_view raw_name,
                         std::string_view raw_value) {
    DYNPB_ASSIGN_OR_RETURN(const std::string decoded_name,
                           PercentDecode(raw_name, UrlPart::kQuery));
    const ParameterName name(decoded_name);
    const absl::StatusOr<FieldPath> path = FindField(name.field_path);
    if (absl::IsNotFound(path.status()) && options_.ignore_unknown_fields) {
      return absl::OkStatus();
    }
    if (!path.ok()) return Invalid(ToStd(path.status().message()));
    if (absl::c_linear_search(binding_.variable_fields, *path)) {
      return absl::OkStatus();  // The path variable has the last word.
    }
    DYNPB_ASSIGN_OR_RETURN(const std::string value,
                           PercentDecode(raw_value, UrlPart::kQuery));
    return Set(*path, name.map_key, value);
  }

 private:
  absl::StatusOr<FieldPath> FindField(std::string_view name) const {
    DYNPB_ASSIGN_OR_RETURN(
        FieldPath path,
        FindFieldPath(request_.descriptor(), name, PathSyntax::kQuery));
    if (binding_.request_body.has_value() &&
        StartsWith(path, binding_.request_body->field) &&
        !absl::c_linear_search(binding_.variable_fields, path)) {
      return absl::NotFoundError("this field belongs in the body");
    }
    return path;
  }

  absl::Status Set(const FieldPath& path,
                   std::optional<std::string_view> map_key,
                   std::string_view value) {
    const FieldDescriptor& field = *path.back();
    if (static_cast<int64_t>(path.size()) - 1 > options_.limits.max_depth) {
      return TooDeep(options_.limits.max_depth);
    }
    if (field.is_map() != map_key.has_value()) {
      return Invalid(field.full_name(), field.is_map()
                                            ? " is a map, so it needs a [key]"
                                            : " is not a map");
    }
    // Were the last to win, a filter that reads the first would be misled.
    if ((field.is_map() || !field.is_repeated()) &&
        !given_.emplace(path, map_key.value_or("")).second) {
      return Invalid("given more than once");
    }
    DYNPB_RETURN_IF_ERROR(CheckOneofs(request_, path));
    DYNPB_ASSIGN_OR_RETURN(const MessageRef holder,
                           MutableHolder(request_, path));
    return map_key.has_value()
               ? ParseEntryStrings(*map_key, value, holder, field, options_)
               : ParseFieldString(value, holder, field, options_);
  }

  const HttpBinding& binding_;
  MessageRef request_;
  const JsonParseOptions& options_;
  absl::flat_hash_set<std::pair<FieldPath, std::string>> given_;
};

}  // namespace

absl::Status MergeQuery(std::string_view query, const HttpBinding& binding,
                        MessageRef request, const JsonParseOptions& options) {
  QueryParser parser(binding, request, options);
  for (const absl::string_view parameter :
       absl::StrSplit(ToAbsl(query), '&', absl::SkipEmpty())) {
    const std::pair<absl::string_view, absl::string_view> parts =
        absl::StrSplit(parameter, absl::MaxSplits('=', 1));
    const std::string_view name = ToStd(parts.first);
    const absl::Status status = parser.Parameter(name, ToStd(parts.second));
    if (!status.ok()) return At(Cat("query parameter ", Quoted(name)), status);
  }
  return absl::OkStatus();
}

}  // namespace dynpb::internal
