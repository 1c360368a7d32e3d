// Reads and writes ProtoJSON. Link with `dynpb::json`.
//
//   dynpb::DynamicMessage order(*pool->FindMessage("shop.Order"));
//   absl::Status status = dynpb::ParseJson(R"({"id": "7"})", &order);
//   std::string json;
//   status = dynpb::PrintJson(order, &json);
//
// A gateway that only converts can keep a `JsonTranscoder` instead.
//
// Nothing here depends on the locale or the time zone. Any number of threads
// may call at once, under the rules of dynamic_message.h. Each thread keeps
// buffers for its next call, and gives back those of an unusually large one.

#ifndef DYNPB_JSON_H_
#define DYNPB_JSON_H_

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "dynpb/any_type_finder.h"
#include "dynpb/descriptor.h"
#include "dynpb/dynamic_message.h"
#include "dynpb/limits.h"

namespace dynpb {

struct JsonPrintOptions {
  // Writes "unit_price" for "unitPrice".
  bool use_proto_names = false;

  // Writes an enum's number for its name.
  bool enums_as_numbers = false;

  // Writes the fields without presence even when they are zero or empty: lists,
  // maps, and proto3 scalars that are not `optional`.
  bool print_defaults = false;

  // Writes 64-bit integers without quotes. JavaScript rounds those above 2^53.
  bool unquoted_int64 = false;

  // Also escapes <, >, &, U+2028 and U+2029, so that the output can stand in an
  // HTML script element.
  bool html_safe = false;

  // Spaces for each level of nesting, at most 16. With 0 there is no white
  // space at all. The output never ends in a line break.
  int indent = 0;

  // Sorts map entries by key, so that equal messages give equal text. Otherwise
  // they come in the order in which the map iterates.
  bool deterministic = false;

  // Writes a message that lacks required fields.
  bool allow_partial = false;

  // Asked first for the type of each `Any`, and perhaps more than once.
  AnyTypeFinder find_any_type;

  Limits limits;

  // The `bytes` fields that are written as lowercase hex and not as base64,
  // as OTLP's JSON has its ids. Each is a field's full name, or a name such as
  // "trace_id", which stands for every `bytes` field that is so called.
  std::vector<std::string> hex_bytes_fields = {};
};

struct JsonParseOptions {
  // Skips a key that names no field. Its value must still be valid JSON.
  bool ignore_unknown_fields = false;

  // Skips a name that its enum doesn't declare, and a number that a closed enum
  // doesn't. The field stays unset, or the element or map entry is left out.
  bool ignore_unknown_enum_values = false;

  // Accepts a message that lacks required fields.
  bool allow_partial = false;

  // As in `JsonPrintOptions`.
  AnyTypeFinder find_any_type;

  Limits limits;

  // As in `JsonPrintOptions`. Hex of either case is read, and base64 is not.
  std::vector<std::string> hex_bytes_fields = {};
};

// Replaces `out` with the JSON of `message`, or on failure leaves it as it was.
// Fields are written by number, and unknown fields are left out. A byte of a
// string that is not UTF-8 becomes U+FFFD.
//
// What has no JSON form is `InvalidArgument`: a `Timestamp` or `Duration` out
// of range, a `Value` that is unset or not finite, an `Any` of an unknown type.
absl::Status PrintJson(MessageView message, std::string* out,
                       const JsonPrintOptions& options = {});

// Replaces the contents of `out` with what `json` says, or on failure with
// nothing. The input needs no padding, and the message doesn't point into it.
//
// The syntax is RFC 8259's. A duplicate key, two members of a oneof, a number
// out of range, a lone surrogate and trailing text are `InvalidArgument`:
//
//   3:5: $.lines[2]: shop.Line has no field "skew"; did you mean "sku"?
absl::Status ParseJson(std::string_view json, MessageRef out,
                       const JsonParseOptions& options = {});

// Converts one type between the binary format and JSON.
//
//   dynpb::JsonTranscoder transcoder(*pool->FindMessage("shop.Order"));
//   absl::Status status = transcoder.JsonToBinary(request_body, &bytes);
//
// It reuses its memory, so once it has served a few requests it allocates
// nothing, if `out` is reused too. It keeps the type's pool alive. One thread
// at a time may use it.
class JsonTranscoder {
 public:
  explicit JsonTranscoder(const MessageDescriptor& type) : message_(type) {}

  const MessageDescriptor& type() const { return message_.descriptor(); }

  // Each replaces `out`, or on failure leaves it as it was. The input may be
  // `*out` itself. `allow_partial` and `limits` hold for both formats.
  absl::Status BinaryToJson(std::string_view binary, std::string* out,
                            const JsonPrintOptions& options = {});
  absl::Status JsonToBinary(std::string_view json, std::string* out,
                            const JsonParseOptions& options = {});

 private:
  DynamicMessage message_;  // Empty between calls.
};

}  // namespace dynpb

#endif  // DYNPB_JSON_H_
