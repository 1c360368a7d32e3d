// Parses the payloads that one call looks into, under its memory budget.

#ifndef DYNPB_SRC_REFLECTION_ANY_PAYLOADS_H_
#define DYNPB_SRC_REFLECTION_ANY_PAYLOADS_H_

#include <cstddef>
#include <string_view>

#include "absl/status/status.h"
#include "dynpb/internal/block.h"
#include "dynpb/limits.h"
#include "src/base/memory_budget.h"
#include "src/message/arena.h"
#include "src/message/layout.h"
#include "src/message/slots.h"

namespace dynpb::internal {

// For an `Any`, whose layout is `any`.
inline const Field& AnyUrlField(const Layout& any) { return any.fields()[0]; }
inline const Field& AnyValueField(const Layout& any) { return any.fields()[1]; }
inline std::string_view AnyUrl(const Layout& any, const Block& message) {
  return GetOrZero<StoredString>(message, AnyUrlField(any)).view();
}
inline std::string_view AnyValue(const Layout& any, const Block& message) {
  return GetOrZero<StoredString>(message, AnyValueField(any)).view();
}

// Payloads that are open at once share one arena, and their strings point into
// their bytes. So nesting takes no more memory than a single parse would.
class AnyPayloads {
 public:
  // A call that is given a message, and not its bytes, learns of its input only
  // as it meets payloads.
  enum class Input : bool { kCounted, kUncounted };

  // One payload. It lasts as long as this object, and its bytes must too.
  class Payload {
   public:
    explicit Payload(AnyPayloads& all) : all_(all) { ++all_.open_; }
    Payload(const Payload&) = delete;
    Payload& operator=(const Payload&) = delete;
    ~Payload() { all_.Close(); }

    // `depth` is that of the payload. Required fields are not checked.
    absl::Status Parse(std::string_view bytes, const Layout& layout, int depth);
    Block& message() const { return *message_; }

   private:
    AnyPayloads& all_;
    Block* message_ = nullptr;
  };

  // `limits` and `budget` must outlive this.
  AnyPayloads(const Limits& limits, MemoryBudget& budget, Input input,
              bool discard_unknown_fields = false)
      : limits_(limits),
        budget_(budget),
        input_(input),
        discard_unknown_fields_(discard_unknown_fields) {}

  // For other bytes that the call meets. Those in a payload count already.
  void NoteInput(size_t size) {
    if (input_ == Input::kUncounted && open_ == 0)
      budget_.AddInput(limits_, size);
  }

  // With all that the open payloads hold charged to it.
  MemoryBudget& budget();

 private:
  void Close();

  const Limits& limits_;
  MemoryBudget& budget_;
  Input input_;
  bool discard_unknown_fields_;
  Arena arena_;
  size_t charged_ = 0;  // The arena's `used()`, when it was last charged.
  int open_ = 0;
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_REFLECTION_ANY_PAYLOADS_H_
