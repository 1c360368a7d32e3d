// Writes the files of a pool as a binary `google.protobuf.FileDescriptorSet`.
//
//   std::string set;
//   absl::Status status = dynpb::SerializeDescriptorSet(pool->files(), &set);
//
// `LoadSchema` reads a set back, and so does any other Protocol Buffers tool.
// Any number of threads may call at once.

#ifndef DYNPB_DESCRIPTOR_SET_H_
#define DYNPB_DESCRIPTOR_SET_H_

#include <string>

#include "absl/status/status.h"
#include "absl/types/span.h"
#include "dynpb/descriptor.h"
#include "dynpb/limits.h"

namespace dynpb {

struct DescriptorSetOptions {
  // Also writes all that the files import, so that the set stands alone.
  bool include_imports = true;

  Limits limits;
};

// Replaces `out` with the set that `protoc -o` writes for `files`: each file
// once, after those that it imports, without comments and without the options
// that have source retention. The files must be of one pool.
absl::Status SerializeDescriptorSet(
    absl::Span<const FileDescriptor* const> files, std::string* out,
    const DescriptorSetOptions& options = {});

}  // namespace dynpb

#endif  // DYNPB_DESCRIPTOR_SET_H_
