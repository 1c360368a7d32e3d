// Encodes a usual request without building a message: the one-pass transcoder
// reads the body, and the path's variables go among its records.

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "absl/algorithm/container.h"
#include "absl/container/inlined_vector.h"
#include "dynpb/wire.h"
#include "src/base/limit_errors.h"
#include "src/gateway/routes/http_binding.h"
#include "src/gateway/routes/json_text.h"
#include "src/gateway/routes/query_string.h"
#include "src/gateway/routes/route_access.h"
#include "src/json/transcode/one_pass.h"
#include "src/message/layout.h"
#include "src/wire/utf8.h"
#include "src/wire/varint.h"

namespace dynpb::internal {
namespace {

// A length-delimited record of the request.
struct Part {
  int number;
  std::string_view payload;
};
using Parts = absl::InlinedVector<Part, 4>;

// Whether setting the field changes no other, and gives it one such record.
bool IsPart(const FieldPath& path, FieldType type) {
  return path.size() == 1 && path[0]->type() == type &&
         path[0]->containing_oneof() == nullptr;
}

bool AddVariables(const RouteMatch& match, const HttpBinding& binding,
                  Parts& parts) {
  for (size_t i = 0; i < binding.variable_fields.size(); ++i) {
    const FieldPath& path = binding.variable_fields[i];
    const std::string_view value = match.variables()[i].value;
    if (!IsPart(path, FieldType::kString) || value.empty() ||
        !IsValidUtf8(value)) {
      return false;
    }
    parts.push_back({path[0]->number(), value});
  }
  return true;
}

// The most that the records of `parts` take.
size_t SizeOf(const Parts& parts) {
  size_t size = 0;
  for (const Part& part : parts) {
    size += size_t{2} * kMaxTagBytes + part.payload.size();
  }
  return size;
}

// Puts `parts` among `records`, which are in the order of their numbers.
// Returns false if both set one field.
bool Join(Parts& parts, std::string_view records, const Limits& limits,
          TakeResult take) {
  const size_t size = SizeOf(parts) + records.size();
  if (size > MaxMessageBytes(limits)) return false;
  absl::c_sort(parts, [](Part a, Part b) { return a.number < b.number; });
  std::string binary;
  binary.reserve(size);
  RecordWriter writer(&binary);
  for (const Part& part : parts) {
    RecordReader reader(records);
    size_t before = 0;
    for (Record record; reader.Next(&record) && record.number <= part.number;) {
      if (record.number == part.number) return false;
      before += record.bytes.size();
    }
    if (!reader.status().ok()) return false;
    binary += records.substr(0, before);
    records.remove_prefix(before);
    writer.Bytes(part.number, part.payload);
  }
  take(binary += records);
  return true;
}

// Takes from `limits` what a message would need for `parts`.
bool LeaveRoomFor(const Parts& parts, Limits& limits) {
  constexpr size_t kCostOfMessage = 2048;
  const size_t cost = kCostOfMessage + 2 * SizeOf(parts);
  if (cost > limits.max_memory_bytes || limits.max_depth < 1) return false;
  limits.max_memory_bytes -= cost;
  return true;
}

}  // namespace

bool TryEncodeRequest(const RouteMatch& match, std::string_view body,
                      const JsonParseOptions& json,
                      const RequestOptions& options, TakeResult take) {
  const HttpBinding& binding = RouteAccess::binding(match.route());
  const std::optional<BodyBinding>& bound = binding.request_body;
  Parts parts;
  if ((bound.has_value() ? bound->is_raw : !body.empty()) ||
      (options.infer_update_mask && binding.update_mask != nullptr) ||
      !IsAllSkipped(RouteAccess::query(match), binding, options) ||
      !AddVariables(match, binding, parts)) {
    return false;
  }
  const Layout& request = Layout::Of(binding.method->input_type());
  const bool is_whole = !body.empty() && bound->field.empty();
  if (is_whole && parts.empty()) {
    return json::TryJsonToBinary(request, body, json, take);
  }
  JsonParseOptions rest = json;
  if (!request.required().empty() || !LeaveRoomFor(parts, rest.limits)) {
    return false;
  }
  if (body.empty()) return Join(parts, "", json.limits, take);
  if (!is_whole) {
    if (!IsPart(bound->field, FieldType::kMessage) ||
        PlainMessageType(*bound->field[0]) == nullptr ||
        !StartsAnObject(body)) {
      return false;
    }
    --rest.limits.max_depth;
  }
  bool is_joined = false;
  const auto join = [&](std::string_view binary) {
    if (!is_whole) parts.push_back({bound->field[0]->number(), binary});
    is_joined = Join(parts, is_whole ? binary : "", json.limits, take);
  };
  return json::TryJsonToBinary(Layout::Of(*bound->type), body, rest, join) &&
         is_joined;
}

}  // namespace dynpb::internal
