// Assembles Protoscope, the language in which the wire format's specification
// writes its examples. It spells out any encoding, valid or not, so it suits
// test data:
//
//   absl::StatusOr<std::string> bytes = dynpb::AssembleProtoscope(R"(
//     1: 150                   # 08 96 01
//     2: {"testing"}           # a string: braces add the length
//     3: {1: -2z 2: 1.5i32}    # a submessage
//     4: !{1: true}            # a group
//     5:LEN 9 `c0ffee`         # a length that lies
//     6: long-form:2 1         # a varint with two redundant bytes
//   )");
//
// The language is defined by `language.txt` in the repository
// github.com/protocolbuffers/protoscope.

#ifndef DYNPB_PROTOSCOPE_H_
#define DYNPB_PROTOSCOPE_H_

#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "dynpb/limits.h"

namespace dynpb {

struct ProtoscopeOptions {
  // `max_depth` has no effect: braces may nest as deep as memory allows.
  Limits limits;
};

// Returns the bytes that `source` spells. An error starts with its line and
// column: `2:5: unknown word "flase"`. Safe to call from any thread.
absl::StatusOr<std::string> AssembleProtoscope(
    std::string_view source, const ProtoscopeOptions& options = {});

}  // namespace dynpb

#endif  // DYNPB_PROTOSCOPE_H_
