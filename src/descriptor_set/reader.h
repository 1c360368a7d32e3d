// Reads descriptor sets, which may hold any bytes, into file models.

#ifndef DYNPB_SRC_DESCRIPTOR_SET_READER_H_
#define DYNPB_SRC_DESCRIPTOR_SET_READER_H_

#include <optional>
#include <string_view>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "src/descriptor/diagnostics.h"
#include "src/descriptor/file_model.h"
#include "src/descriptor/storage.h"

namespace dynpb::internal {

// One serialized `FileDescriptorProto`. `set` is what it came in, which is
// `bytes` itself for a bare one.
struct SetFile {
  std::string_view name;
  std::string_view bytes;
  std::string_view set;
};

// Finds the files of a set and their names, without reading them further.
// Stops at the first error, of the set or of `use`.
absl::Status ForEachFile(std::string_view set,
                         absl::FunctionRef<absl::Status(const SetFile&)> use);

// Reports an error and returns nothing if `file` is malformed. The model refers
// to the set and to `scratch`.
std::optional<FileModel> ReadFile(const SetFile& file, Storage* scratch,
                                  Diagnostics* diagnostics);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_DESCRIPTOR_SET_READER_H_
