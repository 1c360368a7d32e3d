// The JSON of a single field, as HTTP rules need it for bodies and parameters.
//
// `field` is a field or an extension of the message's type. A failure leaves
// the message valid, but perhaps partly changed. A parse checks required fields
// only inside the value, and a print checks none. A parse charges `budget`,
// which takes the place of the memory limits in `options`.

#ifndef DYNPB_SRC_JSON_TRANSCODE_FIELD_JSON_H_
#define DYNPB_SRC_JSON_TRANSCODE_FIELD_JSON_H_

#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "dynpb/descriptor.h"
#include "dynpb/json.h"
#include "src/base/memory_budget.h"

namespace dynpb::internal {

// Replaces `out` with the field's value. An unset field gives its default, or
// an empty list, map or message. An unset `google.protobuf.Value` gives null.
absl::Status PrintFieldJson(MessageView message, const FieldDescriptor& field,
                            std::string* out, const JsonPrintOptions& options);

// `ParseJson`, as a part of a larger call.
absl::Status ParseMessageJson(std::string_view json, MessageRef out,
                              const JsonParseOptions& options,
                              MemoryBudget& budget);

// Replaces the field's value with `json`, and leaves the other fields alone.
absl::Status ParseFieldJson(std::string_view json, MessageRef message,
                            const FieldDescriptor& field,
                            const JsonParseOptions& options,
                            MemoryBudget& budget);

// Sets a singular field, or appends to a list, from a value without quotes or
// escapes: 12, true, RED, aGk=, 1.5s, 2024-01-02T03:04:05Z, a.b,c. The field is
// a scalar, an enum, a wrapper, a `Timestamp`, a `Duration`, a `FieldMask` or a
// `Value`, which gets a string. An error says why, but not where.
absl::Status ParseFieldString(std::string_view text, MessageRef message,
                              const FieldDescriptor& field,
                              const JsonParseOptions& options,
                              MemoryBudget& budget);

// The same for one entry of a map, which replaces any with that key.
absl::Status ParseEntryStrings(std::string_view key, std::string_view value,
                               MessageRef message, const FieldDescriptor& map,
                               const JsonParseOptions& options,
                               MemoryBudget& budget);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_JSON_TRANSCODE_FIELD_JSON_H_
