#include "src/descriptor/diagnostics.h"

#include <algorithm>
#include <tuple>
#include <utility>

#include "src/base/limit_errors.h"
#include "src/base/memory_budget.h"
#include "src/base/status.h"
#include "src/descriptor/names.h"
#include "src/descriptor/source_position.h"

namespace dynpb::internal {
namespace {

std::string Shown(std::string_view name) {
  constexpr size_t kLongest = 300;
  return Cat(Printable(name.substr(0, kLongest)),
             name.size() > kLongest ? "..." : "");
}

}  // namespace

void Diagnostics::Error(const Site& site, std::string_view message) {
  Report(site, absl::InvalidArgumentError(ToAbsl(message)));
}

void Diagnostics::Report(const Site& site, const absl::Status& status) {
  if (status.ok()) return;
  const bool shown = !full();
  if (count_++ == 0) code_ = status.code();
  if (!shown) return;

  Entry entry{visit_, 0, Shown(file_.name)};
  if (site.at != nullptr) {
    entry.offset = static_cast<size_t>(site.at - file_.text.data());
    const auto [line, column] = Locate(file_.text, entry.offset);
    Append(&entry.text, ":", line, ":", column, ": ", status.message(), "\n",
           Excerpt(file_.text, entry.offset));
  } else {
    if (!site.name.empty()) {
      Append(&entry.text, ": ", Shown(JoinName(site.scope, site.name)));
    }
    Append(&entry.text, entry.text.empty() ? "" : ": ", status.message());
  }
  // One mistake in a map field would otherwise show for each derived field.
  if (entries_.empty() || entries_.back().text != entry.text) {
    entries_.push_back(std::move(entry));
  }
}

void Diagnostics::AddInput(size_t bytes) {
  input_ += bytes;
  budget_ = MemoryBudget(limits_, input_).limit();
}

bool Diagnostics::Overspent(const Site& site) {
  Report(site, At("the schema", TooMuchMemory(budget_)));
  exhausted_ = true;
  return false;
}

absl::Status Diagnostics::ToStatus() const {
  std::vector<Entry> sorted = entries_;
  std::stable_sort(
      sorted.begin(), sorted.end(), [](const Entry& a, const Entry& b) {
        return std::tie(a.visit, a.offset) < std::tie(b.visit, b.offset);
      });
  std::string message;
  for (const Entry& entry : sorted) {
    Append(&message, message.empty() ? "" : "\n", entry.text);
  }
  if (count_ >= kMaxErrors && !exhausted_) {
    Append(&message, "\nstopped after ", kMaxErrors, " errors");
  }
  return {code_, message};
}

}  // namespace dynpb::internal
