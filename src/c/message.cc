// The functions that take one whole message.

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "dynpb/binary_options.h"
#include "dynpb/c.h"
#include "dynpb/compiled_path.h"
#include "dynpb/dynamic_message.h"
#include "dynpb/field_selection.h"
#include "dynpb/json.h"
#include "dynpb/value.h"
#include "src/c/error.h"
#include "src/c/handles.h"

struct dynpb_path {
  dynpb::CompiledPath path;
  dynpb::FieldSelection selection;
};

struct dynpb_selection {
  dynpb::FieldSelection selection;
};

namespace dynpb::c {
namespace {

absl::StatusOr<dynpb_path> CompilePath(const MessageDescriptor& type,
                                       const char* text) {
  const absl::StatusOr<CompiledPath> path = CompiledPath::Create(type, text);
  if (!path.ok()) return path.status();
  if (path->fields().back()->is_repeated()) {
    return absl::InvalidArgumentError(
        absl::StrCat("\"", text, "\" is a list or a map, not one value"));
  }
  const absl::StatusOr<FieldSelection> selection =
      FieldSelection::FromPaths(type, {text});
  if (!selection.ok()) return selection.status();
  return dynpb_path{*path, *selection};
}

absl::Status Store(const Value& value, const Limits& limits, dynpb_value& out,
                   std::string& bytes) {
  out.kind = DYNPB_BYTES;
  switch (value.kind()) {
    case Value::Kind::kString:
      bytes.assign(*value.As<std::string_view>());
      return absl::OkStatus();
    case Value::Kind::kBool:
      out.kind = DYNPB_BOOL;
      out.int_value = *value.As<bool>();
      break;
    case Value::Kind::kInt32:
    case Value::Kind::kInt64:
      out.kind = DYNPB_INT;
      out.int_value = *value.As<int64_t>();
      break;
    case Value::Kind::kUint32:
    case Value::Kind::kUint64:
      out.kind = DYNPB_UINT;
      out.uint_value = *value.As<uint64_t>();
      break;
    case Value::Kind::kFloat:
    case Value::Kind::kDouble:
      out.kind = DYNPB_DOUBLE;
      out.double_value = *value.As<double>();
      break;
    default: {
      SerializeOptions options;
      options.allow_partial = true;
      options.limits = limits;
      return value.As<MessageView>()->SerializeToString(&bytes, options);
    }
  }
  bytes.clear();
  return absl::OkStatus();
}

absl::Status Read(const dynpb_path& path, std::string_view input,
                  const SelectionOptions& options, dynpb_value& out,
                  std::string& bytes) {
  DynamicMessage message(path.path.type());
  const absl::Status status = path.selection.Extract(input, &message, options);
  if (!status.ok()) return status;
  const absl::StatusOr<Value> value = path.path.Get<Value>(message);
  if (!value.ok()) return value.status();
  out = {};
  out.present = path.path.Has(message).value_or(false);
  return Store(*value, options.limits, out, bytes);
}

}  // namespace
}  // namespace dynpb::c

using dynpb::FieldSelection;
using dynpb::JsonTranscoder;
using dynpb::c::Guarded;
using dynpb::c::New;
using dynpb::c::OrDefaults;

dynpb_error* dynpb_buffer_new(dynpb_buffer** out) {
  return dynpb::c::NewEmpty(out);
}

const char* dynpb_buffer_data(const dynpb_buffer* buffer) {
  return buffer->bytes.c_str();
}

size_t dynpb_buffer_size(const dynpb_buffer* buffer) {
  return buffer->bytes.size();
}

void dynpb_buffer_free(dynpb_buffer* buffer) { delete buffer; }

dynpb_error* dynpb_json_to_binary(const dynpb_type* type, const char* data,
                                  size_t size, const dynpb_options* options,
                                  dynpb_buffer* out) {
  return Guarded([&] {
    return JsonTranscoder(*type->descriptor)
        .JsonToBinary({data, size}, &out->bytes,
                      OrDefaults(options).gateway.parse);
  });
}

dynpb_error* dynpb_binary_to_json(const dynpb_type* type, const char* data,
                                  size_t size, const dynpb_options* options,
                                  dynpb_buffer* out) {
  return Guarded([&] {
    return JsonTranscoder(*type->descriptor)
        .BinaryToJson({data, size}, &out->bytes,
                      OrDefaults(options).gateway.print);
  });
}

dynpb_error* dynpb_path_new(const dynpb_type* type, const char* path,
                            dynpb_path** out) {
  return New(out,
             [&] { return dynpb::c::CompilePath(*type->descriptor, path); });
}

dynpb_error* dynpb_path_read(const dynpb_path* path, const char* data,
                             size_t size, const dynpb_options* options,
                             dynpb_value* out, dynpb_buffer* bytes) {
  return Guarded([&] {
    return dynpb::c::Read(*path, {data, size}, OrDefaults(options).selection,
                          *out, bytes->bytes);
  });
}

void dynpb_path_free(dynpb_path* path) { delete path; }

dynpb_error* dynpb_selection_from_option(const dynpb_type* type,
                                         const char* option,
                                         dynpb_selection** out) {
  return New(out, [&] {
    return FieldSelection::FromOption(*type->descriptor, option);
  });
}

dynpb_error* dynpb_selection_from_paths(const dynpb_type* type,
                                        const char* const* paths, size_t count,
                                        dynpb_selection** out) {
  return New(out, [&] {
    return FieldSelection::FromPaths(
        *type->descriptor, std::vector<std::string>(paths, paths + count));
  });
}

dynpb_error* dynpb_selection_drop(const dynpb_selection* selection,
                                  const char* data, size_t size,
                                  const dynpb_options* options,
                                  dynpb_buffer* out) {
  return Guarded([&] {
    return selection->selection.Drop({data, size}, &out->bytes,
                                     OrDefaults(options).selection);
  });
}

void dynpb_selection_free(dynpb_selection* selection) { delete selection; }
