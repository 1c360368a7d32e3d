// Where the serializer is, and what it leaves in memory.

#ifndef DYNPB_SRC_CODEC_WRITE_CURSOR_H_
#define DYNPB_SRC_CODEC_WRITE_CURSOR_H_

#include <algorithm>

#include "dynpb/binary_options.h"
#include "src/base/limit_errors.h"
#include "src/codec/hot_loop.h"
#include "src/codec/output_buffer.h"
#include "src/codec/write_stack.h"
#include "src/message/extras.h"

namespace dynpb::internal {

struct WritePosition {
  char* p;        // All from here on is written.
  FieldSet rest;  // The fields at hand that are not.
  WriteFrame* top;
};

struct WriteState {
  WriteState(const SerializeOptions& options, int depth)
      : deterministic(options.deterministic),
        stack(std::max(options.limits.max_depth, depth) - depth),
        out(MaxMessageBytes(options.limits)) {}

  WritePosition saved;  // During a call.
  bool may_lack_required = false;
  bool deterministic;
  WriteStack stack;
  OutputBuffer out;
};

// Its address is never passed on, and no member but `state` lives across a
// call, so all of it stays in registers.
struct WriteCursor {
  // The loop makes every call through this. `call(WritePosition&)` may move the
  // position, and returns false on failure.
  template <typename Function>
  DYNPB_STEP bool Call(Function call) {
    state.saved = {at.p, {at.rest.first, at.rest.bits, at.rest.block}, at.top};
    const bool ok = call(state.saved);
    at.p = state.saved.p;
    at.rest.first = state.saved.rest.first;
    at.rest.bits = state.saved.rest.bits;
    at.rest.block = state.saved.rest.block;
    at.top = state.saved.top;
    return ok;
  }

  // For `write(char* p)`, which returns the start of what it wrote, or null.
  template <typename Function>
  DYNPB_STEP bool WriteByCall(Function write) {
    return Call([&](WritePosition& saved) DYNPB_STEP {
      saved.p = write(saved.p);
      return saved.p != nullptr;
    });
  }

  // Makes the buffer's slack writable before the position.
  DYNPB_STEP bool MakeSlack() {
    return state.out.HasRoom(at.p, 0) ||
           Call([&](WritePosition& saved)
                    DYNPB_STEP { return state.out.Reserve(saved.p); });
  }

  WritePosition at;
  WriteState& state;
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_CODEC_WRITE_CURSOR_H_
