// What an error says of a name that a message or an enum lacks, in any format.

#ifndef DYNPB_SRC_DESCRIPTOR_UNKNOWN_NAME_H_
#define DYNPB_SRC_DESCRIPTOR_UNKNOWN_NAME_H_

#include <cstdint>
#include <string>
#include <string_view>

#include "dynpb/descriptor.h"

namespace dynpb::internal {

// Which names a "did you mean" draws on.
enum class Spelling : uint8_t {
  kProto,  // As they are declared.
  kText,   // The same, but a group has the name of its type.
  kJson,   // The JSON names, and for fields the declared ones too.
};

// `shop.Order has no field "nte"; did you mean "note"?`. The hint takes time,
// so call these only for an error that will be returned.
std::string NoFieldText(const MessageDescriptor& type, std::string_view name,
                        Spelling spelling = Spelling::kProto);
std::string NoValueText(const EnumDescriptor& type, std::string_view name,
                        Spelling spelling = Spelling::kProto);
// For a number that a closed enum doesn't declare.
std::string NoValueText(const EnumDescriptor& type, int32_t number);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_DESCRIPTOR_UNKNOWN_NAME_H_
