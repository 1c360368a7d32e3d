// The rules for `feature_support`, which says in which editions an option or
// one of its values may be used.

#include <optional>
#include <string_view>

#include "src/base/status.h"
#include "src/linker/file_link.h"

namespace dynpb::internal {
namespace {

using Fault = std::optional<std::string_view>;

Fault FaultOf(const FeatureSupport& support) {
  const int32_t introduced = support.introduced.value_or(0);
  if (support.deprecated.has_value() != support.has_deprecation_warning) {
    return "edition_deprecated and deprecation_warning go together";
  }
  if (support.deprecated.value_or(introduced) < introduced) {
    return "edition_deprecated is before edition_introduced";
  }
  if (!support.removed.has_value()) {
    return support.removal_error
               ? Fault("removal_error needs an edition_removed")
               : Fault();
  }
  if (support.deprecated.value_or(0) >= *support.removed) {
    return "edition_deprecated is not before edition_removed";
  }
  if (*support.removed < introduced) {
    return "edition_removed is before edition_introduced";
  }
  if (*support.removed != introduced && !support.removal_error) {
    return "edition_removed needs a removal_error";
  }
  return std::nullopt;
}

// `value` has been merged into a copy of `field`.
Fault FaultOf(const FeatureSupport& value, const FeatureSupport& field) {
  if (const Fault fault = FaultOf(value)) return fault;
  if (value.introduced < field.introduced ||
      (field.removed && value.removed > field.removed) ||
      (field.deprecated && value.deprecated > field.deprecated)) {
    return "it is supported in an edition where the field is not";
  }
  return std::nullopt;
}

void CheckField(const FileLink& link, const LinkedField& field) {
  const auto support =
      ReadFeatureSupport(field.options, field_option::kFeatureSupport);
  if (!support.has_value()) return;
  if (const Fault fault = FaultOf(*support))
    return link.Error(field.site, *fault);
  if (field.descriptor->enum_type() == nullptr) return;
  for (const EnumValueDescriptor& value :
       field.descriptor->enum_type()->values()) {
    const std::string_view options = DataOf(value).options.view();
    if (!link.diagnostics.Charge(field.site, sizeof(void*) + options.size()))
      return;
    const auto merged = ReadFeatureSupport(
        OptionBytes(options), value_option::kFeatureSupport, *support);
    if (const Fault fault = merged ? FaultOf(*merged, *support) : Fault()) {
      return link.Error(field.site,
                        Cat("value ", Quoted(value.name()), ": ", *fault));
    }
  }
}

}  // namespace

void CheckFeatureSupport(const FileLink& link) {
  for (const LinkedField& field : link.fields) CheckField(link, field);
  for (const LinkedValue& value : link.values) {
    const auto support =
        ReadFeatureSupport(value.options, value_option::kFeatureSupport);
    if (const Fault fault = support ? FaultOf(*support) : Fault()) {
      link.Error(value.site, *fault);
    }
  }
}

}  // namespace dynpb::internal
