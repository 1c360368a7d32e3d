// Steps through the records of one message in a descriptor set.

#ifndef DYNPB_SRC_DESCRIPTOR_SET_RECORDS_H_
#define DYNPB_SRC_DESCRIPTOR_SET_RECORDS_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "dynpb/wire.h"
#include "src/descriptor/diagnostics.h"
#include "src/descriptor/file_model.h"
#include "src/descriptor/storage.h"

namespace dynpb::internal {

// What the readers of one file share. All of them stop at the first error.
struct SetContext {
  void Fail(std::string_view name, const absl::Status& status);

  // These fail where the load's budget refuses.
  bool Charge(size_t bytes) {
    if (!diagnostics.Charge({}, bytes)) failed = true;
    return !failed;
  }
  template <typename T>
  T* Append(std::vector<T>* list) {
    T* const added = diagnostics.Append({}, list);
    if (added == nullptr) failed = true;
    return added;
  }

  std::string_view set;  // The whole set, which errors give offsets into.
  Storage& scratch;
  Diagnostics& diagnostics;
  bool failed = false;
};

class SetRecords {
 public:
  // `bytes` is a part of the context's set.
  SetRecords(std::string_view bytes, SetContext* context)
      : next_(bytes.data()), end_(next_ + bytes.size()), context_(*context) {}

  bool Next();
  int number() const { return record_.number; }
  const Record& record() const { return record_; }

  // The value of the record. One of the wrong wire type is an error.
  std::string_view String();
  uint64_t Varint();
  int32_t Int32() { return static_cast<int32_t>(Varint()); }
  bool Bool() { return Varint() != 0; }
  template <typename Enum>
  Enum Within(Enum lowest, Enum highest, std::string_view what) {
    return static_cast<Enum>(
        Between(static_cast<int>(lowest), static_cast<int>(highest), what));
  }

  // Reads a `name` field, and names the declaration in errors from here on.
  std::string_view Name() { return name_ = String(); }

  // Takes in an `options` field. There may be several, which merge.
  void AddOptions();
  // All options, once `Next` has returned false.
  OptionsModel Options();

  void Fail(const absl::Status& status) { context_.Fail(name_, status); }

 private:
  bool Expect(WireType type);
  int Between(int lowest, int highest, std::string_view what);
  OptionStatement ReadStatement();

  const char* next_;
  const char* end_;
  SetContext& context_;
  Record record_;
  std::string_view name_;
  std::optional<std::string> options_;
  std::vector<OptionStatement> statements_;
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_DESCRIPTOR_SET_RECORDS_H_
