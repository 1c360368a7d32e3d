#include "src/descriptor/unknown_name.h"

#include "absl/strings/match.h"
#include "src/base/status.h"
#include "src/base/suggest.h"
#include "src/descriptor/access.h"

namespace dynpb::internal {

std::string NoFieldText(const MessageDescriptor& type, std::string_view name,
                        Spelling spelling) {
  Suggester suggester(name);
  for (const FieldDescriptor& field : type.fields()) {
    if (spelling == Spelling::kJson) suggester.Consider(field.json_name());
    if (spelling == Spelling::kText && field.type() == FieldType::kGroup) {
      const std::string_view type_name = field.message_type()->name();
      if (absl::EqualsIgnoreCase(ToAbsl(type_name), ToAbsl(field.name()))) {
        suggester.Consider(type_name);
      }
    }
    suggester.Consider(field.name());
  }
  return Cat(type.full_name(), " has no field ", Quoted(name),
             suggester.Hint());
}

std::string NoValueText(const EnumDescriptor& type, std::string_view name,
                        Spelling spelling) {
  Suggester suggester(name);
  for (const EnumValueDescriptor& value : type.values()) {
    suggester.Consider(spelling == Spelling::kJson
                           ? DescriptorAccess::json_name(value)
                           : value.name());
  }
  return Cat(type.full_name(), " has no value ", Quoted(name),
             suggester.Hint());
}

std::string NoValueText(const EnumDescriptor& type, int32_t number) {
  return Cat("the closed enum ", type.full_name(), " has no value ", number);
}

}  // namespace dynpb::internal
