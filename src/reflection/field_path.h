// Dotted paths of fields, as selections, masks and HTTP rules write them.

#ifndef DYNPB_SRC_REFLECTION_FIELD_PATH_H_
#define DYNPB_SRC_REFLECTION_FIELD_PATH_H_

#include <cstdint>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "dynpb/descriptor.h"
#include "dynpb/dynamic_message.h"

namespace dynpb::internal {

// Each field is of the type of the one before it: for a map, of its values.
using FieldPath = std::vector<const FieldDescriptor*>;

// Each syntax allows all that the ones before it do.
enum class PathSyntax : uint8_t {
  kStrict,     // Field names, through singular messages.
  kQuery,      // JSON names.
  kValue,      // Extensions in brackets.
  kSelection,  // Through lists and maps.
};

// Whether a `NotFound` has a text, whose "did you mean" takes time.
enum class Hint : bool { kNone, kDidYouMean };

// Returns `NotFound` for a name that its type doesn't have, and otherwise
// `InvalidArgument`. An error says why, but doesn't repeat the path.
absl::StatusOr<FieldPath> FindFieldPath(const MessageDescriptor& type,
                                        std::string_view path,
                                        PathSyntax syntax,
                                        Hint hint = Hint::kDidYouMean);

// The same for a path that must exist. An error starts with `role` and `path`.
absl::StatusOr<FieldPath> ParseFieldPath(const MessageDescriptor& type,
                                         std::string_view path,
                                         PathSyntax syntax,
                                         std::string_view role);

// Sorts paths from one type by their names. A path is then directly followed by
// those that start with it.
void SortPaths(std::vector<FieldPath>* paths);

bool StartsWith(const FieldPath& path, const FieldPath& prefix);

// The message that holds the last field of `path`, which is not empty and goes
// through singular messages. Those on the way are read as empty, or are
// created.
absl::StatusOr<MessageView> Holder(MessageView message, const FieldPath& path);
absl::StatusOr<MessageRef> MutableHolder(MessageRef message,
                                         const FieldPath& path);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_REFLECTION_FIELD_PATH_H_
