#include "src/c/error.h"

#include <cstddef>
#include <memory>
#include <utility>

#include "absl/status/status.h"
#include "dynpb/c.h"

struct dynpb_error {
  absl::StatusCode code;
  const char* message;
  std::unique_ptr<char[]> storage;  // Null in an error that is never freed.
};

namespace dynpb::c {

dynpb_error* ToError(const absl::Status& status) {
  if (status.ok()) return nullptr;
  const size_t size = status.message().size();
  auto text = std::make_unique<char[]>(size + 1);
  status.message().copy(text.get(), size);
  return new dynpb_error{status.code(), text.get(), std::move(text)};
}

dynpb_error* OutOfMemory() {
  static dynpb_error error = {absl::StatusCode::kResourceExhausted,
                              "out of memory", nullptr};
  return &error;
}

dynpb_error* UnexpectedException() {
  static dynpb_error error = {absl::StatusCode::kInternal,
                              "an unexpected exception", nullptr};
  return &error;
}

}  // namespace dynpb::c

int dynpb_error_code(const dynpb_error* error) {
  return static_cast<int>(error->code);
}

const char* dynpb_error_message(const dynpb_error* error) {
  return error->message;
}

void dynpb_error_free(dynpb_error* error) {
  if (error != nullptr && error->storage != nullptr) delete error;
}
