#include "src/descriptor/diagnostics.h"

#include <algorithm>
#include <tuple>
#include <utility>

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

  Entry entry{visit_, 0, {std::string(file_.name), 0, 0, {}}};
  Finding& finding = entry.finding;
  if (site.at != nullptr) {
    entry.offset = static_cast<size_t>(site.at - file_.text.data());
    const auto [line, column] = Locate(file_.text, entry.offset);
    finding.line = line;
    finding.column = column;
    entry.excerpt = Excerpt(file_.text, entry.offset);
  } else if (!site.name.empty()) {
    finding.message = Cat(Shown(JoinName(site.scope, site.name)), ": ");
  }
  internal::Append(&finding.message, status.message());

  const auto place = std::upper_bound(entries_.begin(), entries_.end(), entry,
                                      [](const Entry& a, const Entry& b) {
                                        return std::tie(a.visit, a.offset) <
                                               std::tie(b.visit, b.offset);
                                      });
  // One mistake in a map field would otherwise show for each derived field.
  if (place == entries_.begin() ||
      ToText(place[-1].finding) != ToText(finding)) {
    entries_.insert(place, std::move(entry));
  }
}

void Diagnostics::Repaired(std::string_view fault, std::string_view remedy) {
  if (!Charge({}, file_.name.size() + fault.size() + remedy.size())) return;
  if (Repair* repair = Append({}, &repairs_)) {
    *repair = {std::string(file_.name), std::string(fault),
               std::string(remedy)};
  }
}

bool Diagnostics::AddInput(size_t size, size_t bytes_to_hold_it) {
  input_ += size;
  held_ += bytes_to_hold_it;
  budget_.AddInput(limits_, size);
  return Charge({}, bytes_to_hold_it);
}

bool Diagnostics::Overspent(const Site& site) {
  if (!exhausted_) Report(site, At("the schema", budget_.Exceeded()));
  exhausted_ = true;
  return false;
}

void Diagnostics::Restart() {
  file_ = {};
  entries_.clear();
  count_ = borrowed_ = 0;
  code_ = absl::StatusCode::kOk;
  budget_ = MemoryBudget(limits_, input_);
  budget_.Record(held_);
}

absl::Status Diagnostics::ToStatus() const {
  std::string message;
  for (const Entry& entry : entries_) {
    internal::Append(&message, message.empty() ? "" : "\n",
                     ToText(entry.finding), entry.excerpt.empty() ? "" : "\n",
                     entry.excerpt);
  }
  if (count_ >= kMaxErrors && !exhausted_) {
    internal::Append(&message, "\nstopped after ", kMaxErrors, " errors");
  }
  return {code_, message};
}

std::vector<Finding> Diagnostics::Errors() const {
  std::vector<Finding> errors;
  errors.reserve(entries_.size());
  for (const Entry& entry : entries_) errors.push_back(entry.finding);
  return errors;
}

std::string ToText(const Finding& finding) {
  std::string text = Shown(finding.file);
  if (finding.line != 0) Append(&text, ":", finding.line, ":", finding.column);
  Append(&text, text.empty() ? "" : ": ", finding.message);
  return text;
}

}  // namespace dynpb::internal
