// Collects the errors of one load, and shows where each is:
//
//   order.proto:12:3: unknown type "Custmer"; did you mean "Customer"?
//       Custmer customer = 2;
//       ^

#ifndef DYNPB_SRC_DESCRIPTOR_DIAGNOSTICS_H_
#define DYNPB_SRC_DESCRIPTOR_DIAGNOSTICS_H_

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "absl/base/attributes.h"
#include "absl/status/status.h"
#include "dynpb/limits.h"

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

class Diagnostics {
 public:
  static constexpr size_t kMaxErrors = 20;

  // `limits` must outlive the diagnostics.
  explicit Diagnostics(const Limits& limits) : limits_(limits) {}

  // Sites are in `file` from here on, so it must live until the next call.
  void Enter(const SourceText& file) {
    file_ = file;
    ++visit_;
  }

  ABSL_ATTRIBUTE_COLD void Error(const Site& site, std::string_view message);
  // Keeps the status's code. Does nothing if it is OK.
  void Report(const Site& site, const absl::Status& status);

  // The number of errors so far, shown or not.
  size_t count() const { return count_; }
  // Whether no further error would be shown, so that work may as well stop.
  bool full() const { return count_ >= kMaxErrors || exhausted_; }

  // Some short declarations cost much, such as one in a scope with a long name.
  // They are charged to a budget that grows with the input, so that a load as a
  // whole stays linear. `Charge` reports an error and fails once it is spent.
  void AddInput(size_t bytes);
  bool Charge(const Site& site, size_t bytes) {
    spent_ += bytes;
    return spent_ <= budget_ || Overspent(site);
  }

  // All errors in one, with the code of the first to be found. OK if none.
  absl::Status ToStatus() const;

 private:
  struct Entry {
    size_t visit;
    size_t offset;
    std::string text;
  };

  bool Overspent(const Site& site);

  const Limits& limits_;
  SourceText file_;
  size_t visit_ = 0;
  std::vector<Entry> entries_;
  size_t count_ = 0;
  absl::StatusCode code_ = absl::StatusCode::kOk;
  size_t input_ = 0;
  size_t budget_ = 0;
  size_t spent_ = 0;
  bool exhausted_ = false;
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_DESCRIPTOR_DIAGNOSTICS_H_
