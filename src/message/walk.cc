#include "src/message/walk.h"

#include <algorithm>
#include <utility>

#include "src/base/absl_view.h"
#include "src/message/slots.h"

namespace dynpb::internal {

Walk::Walk(const Layout& layout, const Block& message) {
  Enter(layout, message);
}

void Walk::Enter(const Layout& layout, const Block& message) {
  const size_t before = branches_.size();
  levels_.push_back({&layout, &message, before});
  ForEachField(layout, message, [&](const Field& field, const char* slot) {
    if (!field.is_message()) return true;
    if (field.is_repeated()) {
      const List& list = ListIn(slot);
      branches_.push_back({&field, list.data<char>(), list.size, 0});
    } else {
      branches_.push_back({&field, slot, 1, 0});
    }
    return true;
  });
  std::reverse(branches_.begin() + before, branches_.end());
}

bool Walk::Next() {
  if (!std::exchange(started_, true)) return true;
  if (leaving_) {
    levels_.pop_back();
    if (levels_.empty()) return false;
    if (branches_.back().entered == branches_.back().count) {
      branches_.pop_back();
    }
  }
  leaving_ = branches_.size() == levels_.back().branches_before;
  if (!leaving_) {
    Branch& branch = branches_.back();
    const char* slot = branch.first + branch.entered++ * sizeof(void*);
    Enter(branch.field->child(), MessageIn(slot));
  }
  return true;
}

const Field* Walk::field() const {
  const size_t before = levels_.back().branches_before;
  return before == 0 ? nullptr : branches_[before - 1].field;
}

std::string Walk::Path() const {
  std::string path;
  for (size_t i = 1; i < levels_.size(); ++i) {
    const Branch& branch = branches_[levels_[i].branches_before - 1];
    path += PathName(*branch.field);
    if (branch.field->is_repeated())
      Append(&path, "[", branch.entered - 1, "]");
    path += ".";
  }
  return path;
}

std::string PathName(const Field& field) {
  const FieldDescriptor& descriptor = *field.descriptor;
  return descriptor.is_extension() ? Cat("[", descriptor.full_name(), "]")
                                   : std::string(descriptor.name());
}

}  // namespace dynpb::internal
