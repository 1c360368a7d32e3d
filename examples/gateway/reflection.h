// Asks a backend for its schema, through gRPC's server reflection.

#ifndef DYNPB_EXAMPLES_GATEWAY_REFLECTION_H_
#define DYNPB_EXAMPLES_GATEWAY_REFLECTION_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "backend.h"

namespace gateway {

struct ReflectedSchema {
  std::vector<std::string> services;  // Without reflection itself.
  std::string descriptor_set;
};

// Speaks version v1 of the protocol, or else v1alpha.
absl::StatusOr<ReflectedSchema> Reflect(const Backend& backend);

}  // namespace gateway

#endif  // DYNPB_EXAMPLES_GATEWAY_REFLECTION_H_
