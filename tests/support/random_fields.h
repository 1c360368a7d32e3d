// The choices that random messages and random encodings share.

#ifndef DYNPB_TESTS_SUPPORT_RANDOM_FIELDS_H_
#define DYNPB_TESTS_SUPPORT_RANDOM_FIELDS_H_

#include <cstddef>
#include <string>
#include <vector>

#include "dynpb/descriptor.h"
#include "dynpb/wire.h"
#include "tests/support/random.h"

namespace dynpb::test {

// Serves one message, which it keeps to a few hundred fields in all.
class RandomFields {
 public:
  explicit RandomFields(Random& random) : random_(random) {}

  // Fields and extensions for a message at `depth`, some of them twice.
  std::vector<const FieldDescriptor*> Some(const MessageDescriptor& type,
                                           int depth);

  // How many values like `field`'s a list or a map gets.
  size_t Count(const FieldDescriptor& field);

  // A record whose number `type` doesn't use, or nothing for a MessageSet.
  std::string UnknownRecord(const MessageDescriptor& type);

  // A record of any value. `type` is not `kEndGroup`.
  std::string AnyRecord(int number, WireType type);
  WireType AnyWireType();

 private:
  Random& random_;
  size_t fields_left_ = 300;
};

}  // namespace dynpb::test

#endif  // DYNPB_TESTS_SUPPORT_RANDOM_FIELDS_H_
