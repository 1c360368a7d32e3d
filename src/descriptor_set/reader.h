// Reads descriptor sets, which may hold any bytes, into file models.

#ifndef DYNPB_SRC_DESCRIPTOR_SET_READER_H_
#define DYNPB_SRC_DESCRIPTOR_SET_READER_H_

#include <optional>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "src/descriptor/diagnostics.h"
#include "src/descriptor/file_model.h"
#include "src/descriptor/storage.h"

namespace dynpb::internal {

// One serialized `FileDescriptorProto`. All three are views of the set.
struct SetFile {
  std::string_view name;
  std::string_view bytes;
  std::string_view set;
};

// Finds the files of a set and their names, without reading them further.
absl::StatusOr<std::vector<SetFile>> ListFiles(std::string_view set);

// Reports an error and returns nothing if `file` is malformed. The model refers
// to the set and to `scratch`.
std::optional<FileModel> ReadFile(const SetFile& file, Storage* scratch,
                                  Diagnostics* diagnostics);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_DESCRIPTOR_SET_READER_H_
