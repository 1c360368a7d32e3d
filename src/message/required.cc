#include "src/message/required.h"

#include <cstddef>

#include "absl/strings/str_join.h"
#include "src/base/status.h"
#include "src/message/slots.h"
#include "src/message/walk.h"

namespace dynpb::internal {
namespace {

std::vector<std::string> FirstMissing(const Layout& layout,
                                      const Block& message, size_t most) {
  std::vector<std::string> paths;
  for (Walk walk(layout, message); walk.Next();) {
    if (walk.leaving() || !MayLackRequired(walk.layout(), walk.message())) {
      continue;
    }
    for (const Field* field : walk.layout().required()) {
      if (FindSlot(walk.message(), *field) != nullptr) continue;
      paths.push_back(walk.Path() + PathName(*field));
      if (paths.size() == most) return paths;
    }
  }
  return paths;
}

}  // namespace

size_t CountRequired(const Layout& layout, const Block& message) {
  const std::vector<const Field*>& required = layout.required();
  // Without pages, this ends within the fields of one block.
  size_t count = HasPages(message) ? message.extras->sparse->required_seen : 0;
  while (count != required.size() &&
         FindSlot(message, *required[count]) != nullptr) {
    ++count;
  }
  return count;
}

size_t CountAndRecordRequired(const Layout& layout, Block& message) {
  const size_t count = CountRequired(layout, message);
  if (HasPages(message)) message.extras->sparse->required_seen = count;
  return count;
}

std::vector<std::string> MissingRequired(const Layout& layout,
                                         const Block& message) {
  return FirstMissing(layout, message, 100);
}

absl::Status CheckRequired(const Layout& layout, const Block& message) {
  constexpr size_t kNamed = 5;
  std::vector<std::string> paths = FirstMissing(layout, message, kNamed + 1);
  if (paths.empty()) return absl::OkStatus();
  if (paths.size() > kNamed) paths.back() = "...";
  return Invalid(layout.type().full_name(), ": missing required field",
                 paths.size() == 1 ? " " : "s ", absl::StrJoin(paths, ", "));
}

}  // namespace dynpb::internal
