// Reads and writes the text format, as in `.txtpb` files.
//
//   absl::Status status = dynpb::ParseText(R"(
//     id: 7
//     customer { name: "Ada" }  # A comment.
//     tags: ["gift", "fragile"]
//   )", &order);
//
//   std::string text;
//   status = dynpb::PrintText(order, &text);
//
// Nothing here depends on the locale. Any number of threads may call at once,
// under the rules of dynamic_message.h. `limits.max_message_bytes` bounds the
// text, in or out.

#ifndef DYNPB_TEXT_FORMAT_H_
#define DYNPB_TEXT_FORMAT_H_

#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "dynpb/any_type_finder.h"
#include "dynpb/descriptor.h"
#include "dynpb/limits.h"
#include "dynpb/message_ref.h"
#include "dynpb/message_view.h"

namespace dynpb {

struct TextPrintOptions {
  // Puts spaces between fields, and no line break at the end.
  bool single_line = false;

  // Leaves the valid UTF-8 of `string` fields as it is, except for control
  // characters. Otherwise every byte outside ASCII is an octal escape.
  bool unescaped_utf8 = false;

  // Shows a `google.protobuf.Any` as `[type URL] { payload }`, if its type is
  // known and its payload parses.
  bool expand_any = false;

  AnyTypeFinder find_any_type;

  Limits limits;

  // Writes `[REDACTED]` for each `debug_redact` field, and for the payload of
  // each `Any` that is not expanded, since its bytes may hold such a field. The
  // text then doesn't parse back.
  bool redact = false;
};

struct TextParseOptions {
  // Accepts a message that lacks required fields.
  bool allow_partial = false;

  // Skips fields and extensions that the schema doesn't declare.
  bool ignore_unknown_fields = false;

  AnyTypeFinder find_any_type;

  Limits limits;
};

// Replaces `out` with the text of `message`, or on failure leaves it as it was.
// By default that is what `protoc --decode` prints: fields by number, maps by
// key, then unknown fields, which go by their numbers and don't parse back.
// Only a limit makes it fail.
absl::Status PrintText(MessageView message, std::string* out,
                       const TextPrintOptions& options = {});

// Replaces the contents of `message` with the parsed text, or on failure with
// nothing. A singular field may be given once, and so may a oneof. A field
// whose name is reserved is skipped. An error starts with its line and column:
//
//   2:3: shop.Order has no field "custmer"; did you mean "customer"?
absl::Status ParseText(std::string_view text, MessageRef message,
                       const TextParseOptions& options = {});

}  // namespace dynpb

#endif  // DYNPB_TEXT_FORMAT_H_
