// The parser's loop. It doesn't recurse: a nested message pushes a frame and
// goes on in the same loop.

#include "src/codec/parser.h"

#include <cstddef>

#include "absl/base/attributes.h"
#include "absl/base/optimization.h"
#include "src/base/limit_errors.h"
#include "src/base/status.h"
#include "src/codec/hot_loop.h"
#include "src/codec/parse_state.h"
#include "src/codec/parse_steps.h"
#include "src/message/required.h"

namespace dynpb::internal {
namespace {

// Takes steps until one is unusual, or the input ends. Nothing here lives
// across a call, so the cursor stays in registers.
DYNPB_HOT_LOOP void TakeQuickSteps(ParseState& state) {
  Cursor cursor = state.cursor();
  ParseSteps<Path::kQuick> steps(cursor, state);
  while (ABSL_PREDICT_TRUE(steps.Step())) {
  }
  state.cursor() = cursor;
}

ABSL_ATTRIBUTE_NOINLINE bool TakeGeneralStep(ParseState& state) {
  return ParseSteps<Path::kGeneral>(state.cursor(), state).Step();
}

ABSL_ATTRIBUTE_ALWAYS_INLINE inline bool ReadAll(ParseState& state) {
  if (!state.CopyIfShort()) return false;
  while (true) {
    TakeQuickSteps(state);
    if (state.is_past_limit()) return false;
    if (state.at_end()) return true;
    if (!TakeGeneralStep(state)) return false;
  }
}

ABSL_ATTRIBUTE_ALWAYS_INLINE inline absl::Status Parse(
    std::string_view input, const Layout& layout, Block& message, Arena& arena,
    const ParseOptions& options, int depth, MemoryBudget* budget) {
  if (ABSL_PREDICT_FALSE(input.size() > MaxMessageBytes(options.limits))) {
    return At(layout.type().full_name(), TooLarge(options.limits));
  }
  ParseState state(input, layout, message, arena, options, depth, budget);
  const bool ok = ReadAll(state);
  if (ABSL_PREDICT_FALSE(layout.type().is_map_entry())) {
    state.FinishLoneEntry(layout, message);
  }
  if (ABSL_PREDICT_FALSE(!state.SettleBudget() || !ok)) return state.Diagnose();
  if (state.HasIncomplete() ||
      (StillLacksRequired(layout, message) && !options.allow_partial)) {
    return CheckRequired(layout, message);
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status MergeBinary(std::string_view input, const Layout& layout,
                         Block& message, Arena& arena,
                         const ParseOptions& options, int depth) {
  return Parse(input, layout, message, arena, options, depth, nullptr);
}

absl::Status MergeBinary(std::string_view input, const Layout& layout,
                         Block& message, Arena& arena,
                         const ParseOptions& options, int depth,
                         MemoryBudget& budget) {
  return Parse(input, layout, message, arena, options, depth, &budget);
}

}  // namespace dynpb::internal
