// What the definition of an option says about its use.

#ifndef DYNPB_SRC_COMPILER_OPTION_TRAITS_H_
#define DYNPB_SRC_COMPILER_OPTION_TRAITS_H_

#include <cstdint>
#include <optional>
#include <unordered_map>

#include "dynpb/descriptor.h"
#include "src/descriptor/file_model.h"
#include "src/descriptor/option_bytes.h"

namespace dynpb::internal {

struct OptionTraits {
  bool Allows(Target target) const {
    return targets == 0 || (targets >> static_cast<int>(target) & 1) != 0;
  }

  uint32_t targets = 0;  // A bit for each `Target`, or none to allow all.
  bool source_retention = false;
  std::optional<FeatureSupport> support;
};

// Reads each definition once, since it may be large and used often.
class OptionTraitsCache {
 public:
  const OptionTraits& Of(const FieldDescriptor& field);
  const OptionTraits& Of(const EnumValueDescriptor& value);

 private:
  std::unordered_map<const void*, OptionTraits> traits_;
};

// The field or extension of `type` with this number, or null.
const FieldDescriptor* FindFieldOrExtension(const MessageDescriptor& type,
                                            int number);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_COMPILER_OPTION_TRAITS_H_
