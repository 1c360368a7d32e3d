// Checks that a schema is refused at the right place, and by protoc too.

#ifndef DYNPB_TESTS_COMPILER_REFUSAL_H_
#define DYNPB_TESTS_COMPILER_REFUSAL_H_

#include <initializer_list>
#include <string_view>

namespace dynpb::test {

struct Refusal {
  // A part of the first error, which names the rule.
  std::string_view error;
  // The file "a.proto". An `@` marks where the error is, and each "; ", "{ " or
  // "} " ends a line.
  std::string_view source;
  // The file "b.proto", for it to import.
  std::string_view imported = "";
};

// Each source follows `head`.
void ExpectRefusals(std::string_view head,
                    std::initializer_list<Refusal> cases);

inline constexpr std::string_view kProto2 = "syntax = 'proto2'; ";
inline constexpr std::string_view kProto3 = "syntax = 'proto3'; ";

}  // namespace dynpb::test

#endif  // DYNPB_TESTS_COMPILER_REFUSAL_H_
