// The messages of gRPC's server reflection, which are alike in v1 and v1alpha.

#ifndef DYNPB_SRC_GATEWAY_CALL_REFLECTION_MESSAGES_H_
#define DYNPB_SRC_GATEWAY_CALL_REFLECTION_MESSAGES_H_

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"

namespace dynpb::internal {

struct ReflectionQuestion {
  // Each is its field's number in a `ServerReflectionRequest`.
  enum class Kind : uint8_t {
    kFileByName = 3,
    kFileOfSymbol = 4,
    kFileOfExtension = 5,
    kExtensionNumbers = 6,
    kServices = 7,
  };

  std::string Serialize() const;

  Kind kind;
  std::string subject;  // The name of a file, a symbol or an extended type.
  int extension_number = 0;
};

// The views point into the message.
struct ReflectionAnswer {
  absl::Status error;
  std::vector<std::string_view> files;
  std::vector<int> extension_numbers;
  std::vector<std::string_view> services;
};

absl::StatusOr<ReflectionAnswer> ParseReflectionAnswer(std::string_view bytes);

// What a client must know of a `FileDescriptorProto`.
struct FileOutline {
  std::string_view name;
  std::vector<std::string_view> imports;
};

absl::StatusOr<FileOutline> ParseFileOutline(std::string_view bytes);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_GATEWAY_CALL_REFLECTION_MESSAGES_H_
