#include "src/gateway/routes/update_mask.h"

#include <cstddef>
#include <vector>

#include "src/base/status.h"
#include "src/gateway/routes/json_text.h"
#include "src/json/scan/escape.h"

namespace dynpb::internal {
namespace {

// Takes one value off `json`, and any white space around it.
std::string_view TakeValue(std::string_view* json) {
  *json = AfterJsonSpace(*json);
  const std::string_view value =
      json->substr(0, JsonValueScanner().Scan(*json).value_or(json->size()));
  *json = AfterJsonSpace(json->substr(value.size()));
  return value;
}

void TakeMark(std::string_view* json) {
  *json = AfterJsonSpace(json->substr(1));
}

const FieldDescriptor* FieldOfKey(const MessageDescriptor& type,
                                  std::string_view quoted) {
  const std::string_view raw = quoted.substr(1, quoted.size() - 2);
  std::string key(raw.size(), '\0');
  key.resize(json::Unescape(raw, key.data()).size);
  const FieldDescriptor* field = type.FindFieldByJsonName(key);
  return field != nullptr ? field : type.FindField(key);
}

}  // namespace

absl::Status UpdateMask::AddKeys(std::string_view json) {
  struct Object {
    const MessageDescriptor* type;
    size_t prefix_size;  // Of the paths of its fields.
  };
  if (!StartsAnObject(json)) return absl::OkStatus();
  json = AfterJsonSpace(json);
  TakeMark(&json);
  std::vector<Object> open = {{binding_.request_body->type, 0}};
  std::string path;
  while (!open.empty() && !json.empty()) {
    if (json[0] != '"') {  // A comma or a closing brace.
      if (json[0] == '}') open.pop_back();
      TakeMark(&json);
      continue;
    }
    const FieldDescriptor* field =
        FieldOfKey(*open.back().type, TakeValue(&json));
    TakeMark(&json);
    if (field == nullptr) {  // An extension, or a key that was ignored.
      TakeValue(&json);
      continue;
    }
    path.resize(open.back().prefix_size);
    path += field->name();
    const MessageDescriptor* type = PlainMessageType(*field);
    if (type != nullptr && json[0] == '{' &&
        AfterJsonSpace(json.substr(1))[0] != '}') {
      path += '.';
      open.push_back({type, path.size()});
      TakeMark(&json);
    } else {
      DYNPB_RETURN_IF_ERROR(Add(path));
      TakeValue(&json);
    }
  }
  return absl::OkStatus();
}

absl::Status UpdateMask::AddField(const FieldPath& path) {
  std::string text;
  for (size_t i = binding_.request_body->field.size(); i < path.size(); ++i) {
    Append(&text, text.empty() ? "" : ".", path[i]->name());
    if (PlainMessageType(*path[i]) == nullptr) break;
  }
  return Add(text);
}

absl::Status UpdateMask::Add(const std::string& path) {
  if (paths_.count(path) != 0) return absl::OkStatus();
  if (!builder_.budget().Charge(3 * sizeof(std::string) + path.size())) {
    return builder_.budget().Exceeded();
  }
  paths_.insert(path);
  return absl::OkStatus();
}

absl::Status UpdateMask::Store() {
  DYNPB_ASSIGN_OR_RETURN(const bool has_mask,
                         builder_.request().Has(binding_.update_mask));
  if (has_mask) return absl::OkStatus();
  DYNPB_ASSIGN_OR_RETURN(const MessageRef mask,
                         builder_.Descend({binding_.update_mask}, 1));
  DYNPB_ASSIGN_OR_RETURN(const ListRef list, mask.MutableList("paths"));
  for (const std::string& path : paths_) {
    DYNPB_RETURN_IF_ERROR(
        builder_.Edit(path.size(), [&] { return list.Append(path); }));
  }
  return absl::OkStatus();
}

}  // namespace dynpb::internal
