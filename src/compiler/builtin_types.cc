#include "src/compiler/builtin_types.h"

#include <memory>
#include <string_view>

#include "dynpb/load_schema.h"
#include "src/descriptor/pool_data.h"

namespace dynpb::internal {
namespace {

// The built-in files that declare messages, but for those that only extend
// options.
constexpr char kImports[] = R"(
  syntax = "proto3";
  import "google/api/http.proto";
  import "google/api/httpbody.proto";
  import "google/protobuf/any.proto";
  import "google/protobuf/api.proto";
  import "google/protobuf/compiler/plugin.proto";
  import "google/protobuf/descriptor.proto";
  import "google/protobuf/duration.proto";
  import "google/protobuf/empty.proto";
  import "google/protobuf/field_mask.proto";
  import "google/protobuf/source_context.proto";
  import "google/protobuf/struct.proto";
  import "google/protobuf/timestamp.proto";
  import "google/protobuf/type.proto";
  import "google/protobuf/wrappers.proto";
  import "google/rpc/error_details.proto";
  import "google/rpc/status.proto";
)";

const MessageDescriptor* FindBuiltinType(std::string_view full_name) {
  constexpr std::string_view kRoot = "google.";
  if (full_name.substr(0, kRoot.size()) != kRoot) return nullptr;
  static const auto& pool = *new std::shared_ptr<const DescriptorPool>(
      LoadSchemaFromMemory({{"builtin_types.proto", kImports}})
          .value_or(nullptr));
  return pool == nullptr ? nullptr : pool->FindMessage(full_name);
}

}  // namespace

void OfferBuiltinTypes(DescriptorPool& pool) {
  DataOf(pool)->find_builtin_type = FindBuiltinType;
}

}  // namespace dynpb::internal
