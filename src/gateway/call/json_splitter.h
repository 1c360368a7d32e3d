// Cuts a REST client stream into the JSON of its messages.

#ifndef DYNPB_SRC_GATEWAY_CALL_JSON_SPLITTER_H_
#define DYNPB_SRC_GATEWAY_CALL_JSON_SPLITTER_H_

#include <memory>

#include "src/gateway/framing/splitter.h"

namespace dynpb::internal {

// What a body means by an array at its start.
enum class OuterArray : bool { kHoldsMessages, kIsMessage };

// The elements of one JSON array, or values one after another.
std::unique_ptr<Splitter> NewJsonSplitter(SizeCap cap, OuterArray array);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_GATEWAY_CALL_JSON_SPLITTER_H_
