#include "src/reflection/any_payloads.h"

#include <utility>

#include "dynpb/binary_options.h"
#include "src/base/limit_errors.h"
#include "src/codec/parser.h"

namespace dynpb::internal {

absl::Status AnyPayloads::Payload::Parse(std::string_view bytes,
                                         const Layout& layout, int depth) {
  const Limits& limits = all_.limits_;
  if (depth > limits.max_depth) return TooDeep(limits.max_depth);
  if (all_.input_ == Input::kUncounted && all_.open_ == 1) {
    all_.budget_.AddInput(limits, bytes.size());
  }
  ParseOptions options;
  options.allow_partial = true;
  options.alias_input = true;
  options.discard_unknown_fields = all_.discard_unknown_fields_;
  options.limits = limits;
  message_ = &NewMessage(layout, all_.arena_);
  // A copy, since `budget()` will charge what the parse takes.
  MemoryBudget budget = all_.budget();
  return MergeBinary(bytes, layout, *message_, all_.arena_, options, depth,
                     budget);
}

MemoryBudget& AnyPayloads::budget() {
  const size_t used = arena_.used();
  budget_.Record(used - std::exchange(charged_, used));
  return budget_;
}

void AnyPayloads::Close() {
  if (--open_ != 0) return;
  budget_.Refund(std::exchange(charged_, 0));
  arena_.Reset();
}

}  // namespace dynpb::internal
