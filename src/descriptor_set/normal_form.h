// Tells whether two descriptor sets agree on a file that both hold.

#ifndef DYNPB_SRC_DESCRIPTOR_SET_NORMAL_FORM_H_
#define DYNPB_SRC_DESCRIPTOR_SET_NORMAL_FORM_H_

#include <optional>
#include <string>

#include "src/base/memory_budget.h"
#include "src/descriptor/file_model.h"
#include "src/descriptor_set/reader.h"

namespace dynpb::internal {

// Bytes that are equal for two copies of a file, whatever tools differ in:
// comments, the order of options, derived JSON names and fields of their own.
std::string NormalForm(const FileModel& model);
// Nothing if the file is malformed, or needs more than is left of `budget`.
std::optional<std::string> NormalForm(const SetFile& file,
                                      const MemoryBudget& budget);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_DESCRIPTOR_SET_NORMAL_FORM_H_
