// HTTP rules from outside the schema: `RouteOptions::rules`.

#ifndef DYNPB_SRC_GATEWAY_ROUTES_EXTERNAL_RULES_H_
#define DYNPB_SRC_GATEWAY_ROUTES_EXTERNAL_RULES_H_

#include <optional>
#include <string_view>

#include "absl/status/statusor.h"
#include "dynpb/descriptor.h"
#include "dynpb/dynamic_message.h"
#include "src/base/hash_table.h"

namespace dynpb::internal {

struct ExternalRules {
  std::optional<DynamicMessage> http;  // Holds what the views below show.
  HashMap<const MethodDescriptor*, MessageView> by_method;
  bool fully_decode_reserved_expansion = false;
};

// `text` is a `google.api.Http` in JSON or in the text format, or is empty.
absl::StatusOr<ExternalRules> ParseExternalRules(std::string_view text,
                                                 const DescriptorPool& pool);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_GATEWAY_ROUTES_EXTERNAL_RULES_H_
