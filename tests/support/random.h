// Seeded random schemas, messages and encodings, for property tests.
//
//   for (uint64_t seed = 0; seed < 100; ++seed) {
//     Random random(seed);
//     const Schema schema(RandomSchema(random));
//     const DynamicMessage message = RandomMessage(schema["Root"], random);
//     ...
//   }

#ifndef DYNPB_TESTS_SUPPORT_RANDOM_H_
#define DYNPB_TESTS_SUPPORT_RANDOM_H_

#include <cstddef>
#include <cstdint>
#include <iterator>
#include <string>

#include "dynpb/descriptor.h"
#include "dynpb/dynamic_message.h"

namespace dynpb::test {

// SplitMix64. The standard distributions differ between libraries.
class Random {
 public:
  explicit Random(uint64_t seed) : state_(seed) {}

  uint64_t Bits() {
    uint64_t bits = state_ += 0x9E3779B97F4A7C15;
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9;
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EB;
    return bits ^ bits >> 31;
  }
  size_t Below(size_t bound) { return Bits() % bound; }
  bool OneIn(size_t count) { return Below(count) == 0; }

  template <typename Choices>
  const auto& Pick(const Choices& choices) {
    return choices[Below(std::size(choices))];
  }

  // Of any width and either sign, and often next to a power of two.
  uint64_t Integer();
  // Mostly short, and sometimes long enough for a length of two bytes.
  std::string Bytes();
  std::string Utf8();

 private:
  uint64_t state_;
};

// The source of a file in proto2, proto3 or an edition, without a package. Its
// types, of which "Root" is the first, refer to one another and have oneofs,
// maps, groups, extensions, defaults and closed enums as the syntax allows.
// Some have hundreds of fields. None is required.
std::string RandomSchema(Random& random);

// What to leave out, for formats that cannot carry it.
struct RandomMessageOptions {
  bool unknown_fields = true;
  bool invalid_utf8 = true;  // In `string` fields that don't check.
  bool odd_nans = true;      // Other than the standard quiet one.
  // Without this, no field of a `google.protobuf` type is set. With it, their
  // contents are as random as any.
  bool well_known_types = true;
};

// For a round trip through JSON or the text format.
inline constexpr RandomMessageOptions kPrintable = {false, false, false, false};

// A message with all its required fields, built through the public API.
DynamicMessage RandomMessage(const MessageDescriptor& type, Random& random,
                             const RandomMessageOptions& options = {});

// Bytes that parse as `type` with `allow_partial`, but that no serializer would
// write: fields out of order and repeated, submessages in pieces, displaced
// oneof members, packed runs for unpacked fields and the reverse, over-long
// varints, unknown fields, wrong wire types, undeclared enum values, and map
// entries with parts missing, doubled or unknown.
std::string RandomEncoding(const MessageDescriptor& type, Random& random);

}  // namespace dynpb::test

#endif  // DYNPB_TESTS_SUPPORT_RANDOM_H_
