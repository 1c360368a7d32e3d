// Collects the errors and warnings of one load, and shows where each is:
//
//   order.proto:12:3: unknown type "Custmer"; did you mean "Customer"?
//       Custmer customer = 2;
//       ^

#ifndef DYNPB_SRC_DESCRIPTOR_DIAGNOSTICS_H_
#define DYNPB_SRC_DESCRIPTOR_DIAGNOSTICS_H_

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "absl/base/attributes.h"
#include "absl/status/status.h"
#include "dynpb/limits.h"
#include "src/base/memory_budget.h"

namespace dynpb::internal {

// Where an error is: at a position in source or, as a file of a descriptor set
// has none, in the declaration with this scope and name.
struct Site {
  const char* at = nullptr;
  std::string_view scope = {};
  std::string_view name = {};

  // Another position in the same declaration.
  Site At(const char* position) const { return {position, scope, name}; }
};

struct SourceText {
  std::string_view name;
  std::string_view text;  // Empty for a file of a descriptor set.
};

struct Finding {
  std::string file;
  size_t line = 0;  // 0 if there is no source.
  size_t column = 0;
  std::string message;
};

class Diagnostics {
 public:
  static constexpr size_t kMaxErrors = 20;

  // `limits` must outlive the diagnostics.
  explicit Diagnostics(const Limits& limits)
      : limits_(limits), budget_(limits, 0) {}

  // Sites are in `file` from here on, so it must live until the next call.
  void Enter(const SourceText& file) {
    file_ = file;
    ++visit_;
  }

  ABSL_ATTRIBUTE_COLD void Error(const Site& site, std::string_view message);
  // Keeps the status's code. Does nothing if it is OK.
  void Report(const Site& site, const absl::Status& status);
  // Notes that `fault` in the current file has been mended by `remedy`.
  void Repaired(std::string_view fault, std::string_view remedy);

  // The number of errors so far, shown or not.
  size_t count() const { return count_; }
  // Whether no further error would be shown, so that work may as well stop.
  bool full() const { return count_ >= kMaxErrors || exhausted_; }

  // A load has one memory budget, which grows with its input. Work that a short
  // declaration can multiply is charged to it too, so that the load stays
  // linear. The first charge that is refused is an error, and all later fail.
  bool AddInput(size_t size, size_t bytes_to_hold_it);
  bool Charge(const Site& site, size_t bytes) {
    return (!exhausted_ && budget_.Charge(bytes)) || Overspent(site);
  }
  // The same for memory that is freed before the load ends.
  bool Borrow(const Site& site, size_t bytes) {
    if (!Charge(site, bytes)) return false;
    borrowed_ += bytes;
    return true;
  }
  void Return(size_t bytes) {
    borrowed_ -= bytes;
    budget_.Refund(bytes);
  }
  size_t borrowed() const { return borrowed_; }
  const MemoryBudget& budget() const { return budget_; }
  bool exhausted() const { return exhausted_; }

  // A new last element of `list`, in borrowed memory, or null.
  template <typename T>
  T* Append(const Site& site, std::vector<T>* list) {
    if (list->size() == list->capacity()) {
      const size_t old_size = list->size() * sizeof(T);
      const size_t capacity = std::max<size_t>(2 * list->size(), 1);
      if (!Borrow(site, capacity * sizeof(T))) return nullptr;
      list->reserve(capacity);
      Return(old_size);
    }
    return &list->emplace_back();
  }

  // Forgets all but the input, for a second attempt at it.
  void Restart();

  // All errors in one, with the code of the first to be found. OK if none.
  absl::Status ToStatus() const;
  // The errors that it shows, in its order.
  std::vector<Finding> Errors() const;

  struct Repair {
    std::string file;
    std::string fault;
    std::string remedy;
  };
  const std::vector<Repair>& repairs() const { return repairs_; }

 private:
  struct Entry {
    size_t visit;
    size_t offset;
    Finding finding;
    std::string excerpt = {};
  };

  bool Overspent(const Site& site);

  const Limits& limits_;
  SourceText file_;
  size_t visit_ = 0;
  std::vector<Entry> entries_;  // By visit, and then by offset.
  std::vector<Repair> repairs_;
  size_t count_ = 0;
  absl::StatusCode code_ = absl::StatusCode::kOk;
  size_t input_ = 0;
  size_t held_ = 0;  // For the input.
  MemoryBudget budget_;
  size_t borrowed_ = 0;
  bool exhausted_ = false;
};

// "order.proto:12:3: message", safe for a terminal.
std::string ToText(const Finding& finding);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_DESCRIPTOR_DIAGNOSTICS_H_
