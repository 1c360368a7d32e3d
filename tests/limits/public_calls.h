// The public calls that work on a message, behind one signature, so that each
// promise of docs/limits.md is tried on all of them.

#ifndef DYNPB_TESTS_LIMITS_PUBLIC_CALLS_H_
#define DYNPB_TESTS_LIMITS_PUBLIC_CALLS_H_

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "absl/strings/cord.h"
#include "absl/types/span.h"
#include "dynpb/descriptor.h"
#include "dynpb/dynamic_message.h"
#include "dynpb/field_mask.h"
#include "dynpb/field_selection.h"
#include "dynpb/json.h"
#include "dynpb/limits.h"

namespace dynpb::test {

// Declares the type `M` that the calls take, and the service `S`.
extern const std::string_view kCallsSchema;

// One message in every form.
struct Input {
  // From the text format.
  Input(const MessageDescriptor& type, std::string_view source);

  DynamicMessage message;
  std::string binary;
  absl::Cord cord;
  std::string json;
  std::string text;
};

// What a program keeps from one call to the next, and the calls' results.
struct Session {
  explicit Session(const MessageDescriptor& type);

  // All that the calls have left to see.
  std::string Results() const;

  Limits limits;
  std::function<const MessageDescriptor*(std::string_view)> find_any_type;
  JsonTranscoder transcoder;
  FieldSelection secrets;  // The fields with `debug_redact`.
  FieldSelection paths;
  FieldMask mask;
  DynamicMessage message;
  std::string out;
};

// What a call does with `Session::message` and `Session::out`.
enum class Effect : uint8_t {
  kParses,    // Replaces the message, within the memory budget.
  kMerges,    // Adds to the message, within the memory budget.
  kConverts,  // Replaces `out` by way of a parse, within the memory budget.
  kPrints,    // Replaces `out`.
  kEdits,     // Changes the message, and takes no limits.
};

struct PublicCall {
  const char* name;
  Effect effect;
  absl::Status (*run)(const Input& input, Session& session);
};

absl::Span<const PublicCall> PublicCalls();

}  // namespace dynpb::test

#endif  // DYNPB_TESTS_LIMITS_PUBLIC_CALLS_H_
