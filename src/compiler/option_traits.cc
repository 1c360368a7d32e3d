#include "src/compiler/option_traits.h"

#include "src/descriptor/pool_data.h"

namespace dynpb::internal {

const OptionTraits& OptionTraitsCache::Of(const FieldDescriptor& field) {
  const auto [entry, added] = traits_.try_emplace(&field);
  OptionTraits& traits = entry->second;
  if (!added) return traits;
  using field_option::kSource;
  const OptionBytes options(DataOf(field).options.view());
  options.ForEachVarint(field_option::kTargets, [&traits](uint64_t bits) {
    const auto target = static_cast<uint32_t>(bits);
    if (target <= static_cast<uint32_t>(Target::kMethod))
      traits.targets |= uint32_t{1} << target;
  });
  traits.source_retention =
      options.Enum(field_option::kRetention, field_option::kRetentionUnknown,
                   kSource) == kSource;
  traits.support = ReadFeatureSupport(options, field_option::kFeatureSupport);
  return traits;
}

const OptionTraits& OptionTraitsCache::Of(const EnumValueDescriptor& value) {
  const auto [entry, added] = traits_.try_emplace(&value);
  if (added) {
    entry->second.support =
        ReadFeatureSupport(OptionBytes(DataOf(value).options.view()),
                           value_option::kFeatureSupport);
  }
  return entry->second;
}

const FieldDescriptor* FindFieldOrExtension(const MessageDescriptor& type,
                                            int number) {
  const FieldDescriptor* field = type.FindField(number);
  return field != nullptr ? field
                          : type.file().pool().FindExtension(type, number);
}

}  // namespace dynpb::internal
