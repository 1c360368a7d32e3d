// Writes file models as a descriptor set, field for field as protoc does.

#ifndef DYNPB_SRC_DESCRIPTOR_SET_WRITER_H_
#define DYNPB_SRC_DESCRIPTOR_SET_WRITER_H_

#include <optional>
#include <string>
#include <string_view>

#include "absl/functional/function_ref.h"
#include "src/descriptor/file_model.h"

namespace dynpb::internal {

// Returns what to write in place of these serialized options, or nothing to
// leave them out. The result need only live until the next call.
using OptionsRewriter = absl::FunctionRef<std::optional<std::string_view>(
    Target target, std::string_view options)>;

// Appends `file` to the set in `out`. Option statements are not written.
void AppendToSet(const FileModel& file, OptionsRewriter rewrite,
                 std::string* out);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_DESCRIPTOR_SET_WRITER_H_
