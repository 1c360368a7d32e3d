// The text format's parser, for `ParseText` and for option literals.

#ifndef DYNPB_SRC_TEXT_PARSER_H_
#define DYNPB_SRC_TEXT_PARSER_H_

#include <cstddef>
#include <string_view>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "dynpb/descriptor.h"
#include "dynpb/internal/block.h"
#include "dynpb/text_format.h"
#include "src/message/arena.h"
#include "src/message/layout.h"

namespace dynpb::internal {

// What the names in square brackets mean. Each returns null if it doesn't know.
struct TextLookup {
  absl::FunctionRef<const FieldDescriptor*(const MessageDescriptor& extendee,
                                           std::string_view name)>
      find_extension;
  absl::FunctionRef<const MessageDescriptor*(std::string_view url)>
      find_any_type;
};

struct TextResult {
  absl::Status status;  // Its message holds no position.
  size_t offset = 0;    // Of the fault in the text.
};

// Adds the fields in `text` to `message`, which is on `arena` and is itself
// `depth` levels deep. A singular field that it has already is an error. A
// failure leaves it valid. Nothing in it points into `text` afterwards.
TextResult MergeText(std::string_view text, const Layout& layout,
                     Block& message, Arena& arena, const TextLookup& lookup,
                     const TextParseOptions& options, int depth = 0);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_TEXT_PARSER_H_
