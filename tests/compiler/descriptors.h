// Descriptors as other tools write them, spelt out in the text format.

#ifndef DYNPB_TESTS_COMPILER_DESCRIPTORS_H_
#define DYNPB_TESTS_COMPILER_DESCRIPTORS_H_

#include <string>
#include <string_view>

#include "tests/support/literals.h"

namespace dynpb::test {

// The bytes of the `FileDescriptorProto` in `text`.
inline std::string Descriptor(std::string_view text) {
  static const auto* const schema =
      new Schema("import 'google/protobuf/descriptor.proto';");
  return ToBytes(
      FromText((*schema)["google.protobuf.FileDescriptorProto"], text));
}

}  // namespace dynpb::test

#endif  // DYNPB_TESTS_COMPILER_DESCRIPTORS_H_
