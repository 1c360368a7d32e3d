// Guesses the types of values that no schema describes. A wrong guess only
// makes a listing harder to read: every type can spell any bytes it is given.

#ifndef DYNPB_SRC_PROTOSCOPE_GUESS_H_
#define DYNPB_SRC_PROTOSCOPE_GUESS_H_

#include <string_view>

#include "dynpb/descriptor.h"
#include "dynpb/wire.h"

namespace dynpb::internal {

// The likeliest type of a varint or fixed-width record.
FieldType GuessNumberType(const Record& record);

// Is shown payloads of one input, in the order in which they start. All its
// guesses together take linear time, however the payloads nest.
class PayloadGuesser {
 public:
  // `kMessage`, `kString`, `kBytes`, or the type of a packed run.
  FieldType Guess(std::string_view payload);

  // The same for the start of a payload whose end is lost.
  FieldType GuessCutShort(std::string_view start);

  // Whether `payload` is UTF-8 without control characters, but for white space.
  bool IsText(std::string_view payload);

 private:
  // The last scan for text stopped here. Nested payloads need no second one.
  const char* text_end_ = nullptr;
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_PROTOSCOPE_GUESS_H_
