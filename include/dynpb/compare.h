// Compares messages by other rules than those of `==`.
//
//   dynpb::CompareOptions options;
//   options.ignored_paths = {"update_time", "lines.id"};
//   options.floats = dynpb::FloatComparison::kNumeric;
//   absl::StatusOr<bool> same = dynpb::Equals(before, after, options);
//
// Lists are compared by position and maps by key. A field with presence that is
// set to its default differs from an unset one. diff.h lists what differs.
//
// Any number of threads may call at once, under the rules of dynamic_message.h.

#ifndef DYNPB_COMPARE_H_
#define DYNPB_COMPARE_H_

#include <cstdint>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "dynpb/any_type_finder.h"
#include "dynpb/descriptor.h"
#include "dynpb/limits.h"
#include "dynpb/message_view.h"

namespace dynpb {

enum class FloatComparison : uint8_t {
  kBits,     // A NaN equals its copy, and 0.0 differs from -0.0.
  kNumeric,  // All NaNs are equal, and so are 0.0 and -0.0.
  kIeee,     // A NaN equals nothing, and 0.0 equals -0.0, as in C++.
};

struct CompareOptions {
  // Compares the payloads of two `Any`s as messages, so that their encoding and
  // the part of the URL before the type's name don't count. Payloads of an
  // unknown type, and malformed ones, are compared as bytes.
  bool expand_any = true;
  AnyTypeFinder find_any_type;

  // Fields that don't count, wherever they occur.
  std::vector<const FieldDescriptor*> ignored_fields;
  // Fields that don't count at these paths, which are written as in
  // field_selection.h: `lines.sku` is in every element of `lines`.
  std::vector<std::string> ignored_paths;
  // Otherwise their bytes must be the same.
  bool ignore_unknown_fields = false;

  FloatComparison floats = FloatComparison::kBits;
  // Two finite floats are also equal if they are at most `float_margin` apart,
  // or `float_fraction` of the larger magnitude, where these are above zero.
  double float_margin = 0;
  double float_fraction = 0;

  // The two messages together count as the input.
  Limits limits;
};

// Messages of different descriptors, and an ignored path that names no field,
// are `InvalidArgument`.
absl::StatusOr<bool> Equals(MessageView a, MessageView b,
                            const CompareOptions& options = {});

}  // namespace dynpb

#endif  // DYNPB_COMPARE_H_
