// Schemas, messages and bytes, written out in a test. A mistake in one ends the
// program with the error.
//
//   const Schema schema("syntax = 'proto3'; message M { int32 a = 1; }");
//   EXPECT_EQ(FromWire(schema["M"], "1: 150"), FromText(schema["M"], "a:
//   150"));

#ifndef DYNPB_TESTS_SUPPORT_LITERALS_H_
#define DYNPB_TESTS_SUPPORT_LITERALS_H_

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>

#include "dynpb/descriptor.h"
#include "dynpb/dynamic_message.h"
#include "tests/support/must.h"

namespace dynpb::test {

// The pool of one file, "test.proto", which may import the built-in files.
class Schema {
 public:
  explicit Schema(std::string_view source, Caller caller = Caller::Here());

  const DescriptorPool& pool() const { return *pool_; }
  const MessageDescriptor& operator[](std::string_view full_name) const;

 private:
  std::shared_ptr<const DescriptorPool> pool_;
};

// The bytes that Protoscope source spells: see dynpb/protoscope.h.
std::string Wire(std::string_view protoscope, Caller caller = Caller::Here());

// These three let required fields be missing. `ToBytes` sorts maps.
DynamicMessage FromWire(const MessageDescriptor& type,
                        std::string_view protoscope,
                        Caller caller = Caller::Here());
DynamicMessage FromText(const MessageDescriptor& type, std::string_view text,
                        Caller caller = Caller::Here());
std::string ToBytes(MessageView message, Caller caller = Caller::Here());

// The text format on one line, such as `a: 1 b { c: "x" }`.
std::string ToText(MessageView message, Caller caller = Caller::Here());

// `piece`, `count` times over.
std::string Repeat(std::string_view piece, size_t count);

}  // namespace dynpb::test

#endif  // DYNPB_TESTS_SUPPORT_LITERALS_H_
