// Makes the mask of a PATCH from the keys of its body.

#ifndef DYNPB_SRC_GATEWAY_ROUTES_UPDATE_MASK_H_
#define DYNPB_SRC_GATEWAY_ROUTES_UPDATE_MASK_H_

#include <set>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "src/gateway/routes/http_binding.h"
#include "src/gateway/routes/request_builder.h"

namespace dynpb::internal {

// `binding` has an `update_mask`, and both arguments outlive this.
class UpdateMask {
 public:
  UpdateMask(const HttpBinding& binding, RequestBuilder& builder)
      : binding_(binding), builder_(builder) {}

  // `json` is a body that has been parsed without an error.
  absl::Status AddKeys(std::string_view json);

  // `path` goes from the request's top to a field in the body.
  absl::Status AddField(const FieldPath& path);

  // Gives the request these paths, sorted, unless it has a mask of its own.
  absl::Status Store();

 private:
  absl::Status Add(const std::string& path);

  const HttpBinding& binding_;
  RequestBuilder& builder_;
  std::set<std::string> paths_;
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_GATEWAY_ROUTES_UPDATE_MASK_H_
