#include "src/linker/features.h"

#include "src/base/status.h"
#include "src/descriptor/option_bytes.h"

namespace dynpb::internal {
namespace {

struct Default {
  Edition since;
  FeatureValue value;
};

// Oldest first.
constexpr Default kDefaults[] = {
    {Edition::kProto2, kExplicitPresence},
    {Edition::kProto2, kClosedEnum},
    {Edition::kProto2, kExpandedEncoding},
    {Edition::kProto2, kTrustUtf8},
    {Edition::kProto2, kLengthPrefixed},
    {Edition::kProto2, kBestEffortJson},
    {Edition::kProto2, kLegacyStyle},
    {Edition::kProto2, kExportAll},
    {Edition::kProto2, kNoProtoLimits},
    {Edition::kProto3, kImplicitPresence},
    {Edition::kProto3, kOpenEnum},
    {Edition::kProto3, kPackedEncoding},
    {Edition::kProto3, kVerifyUtf8},
    {Edition::kProto3, kAllowJson},
    {Edition::k2023, kExplicitPresence},
    {Edition::k2024, kStyle2024},
    {Edition::k2024, kExportTopLevel},
    {Edition::k2026, kStyle2026},
    {Edition::k2026, kStrictVisibility},
    {Edition::k2026, kProtoLimits2026},
};

struct KnownValues {
  std::string_view feature_name;
  FeatureValue lowest;
  FeatureValue highest;
};

constexpr KnownValues kKnownValues[] = {
    {"field_presence", kExplicitPresence, kLegacyRequired},
    {"enum_type", kOpenEnum, kClosedEnum},
    {"repeated_field_encoding", kPackedEncoding, kExpandedEncoding},
    {"utf8_validation", kVerifyUtf8, kTrustUtf8},
    {"message_encoding", kLengthPrefixed, kDelimited},
    {"json_format", kAllowJson, kBestEffortJson},
    {"enforce_naming_style", kStyle2024, kStyle2026},
    {"default_symbol_visibility", kExportAll, kStrictVisibility},
    {"enforce_proto_limits", kNoProtoLimits, kProtoLimits2026},
};

bool AppliesTo(const FileModel& file, Feature feature) {
  return file.from_source || feature < Feature::kNamingStyle;
}

}  // namespace

Features Features::DefaultsFor(const FileModel& file) {
  Features features;
  for (const auto& [since, value] : kDefaults) {
    const Edition edition =
        AppliesTo(file, value.feature) ? file.edition : Edition::kProto2;
    if (since <= edition) features.Set(value);
  }
  return features;
}

absl::StatusOr<Features> Features::Read(std::string_view bytes,
                                        const FileModel& file) {
  if (file.edition < Edition::k2023) {
    return Invalid("features need an edition, and this file is ",
                   EditionName(file.edition));
  }
  const OptionBytes stated(bytes);
  if (!stated.well_formed()) return Invalid("the features are malformed");
  Features features;
  for (const KnownValues& known : kKnownValues) {
    const Feature feature = known.lowest.feature;
    if (!AppliesTo(file, feature)) continue;
    // Each feature also declares zero, as its "unknown".
    const auto [value, undeclared] =
        stated.Enum(static_cast<int>(feature), [&known](int32_t n) {
          return n == 0 ||
                 (n >= known.lowest.number && n <= known.highest.number);
        });
    if (undeclared.has_value() || value == 0) {
      return Invalid("features.", known.feature_name,
                     " has no meaningful value ", undeclared.value_or(0));
    }
    if (value.has_value())
      features.Set({feature, static_cast<uint8_t>(*value)});
  }
  return features;
}

void Features::Override(const Features& stated) {
  for (size_t i = 0; i < values_.size(); ++i) {
    if (stated.values_[i] != 0) values_[i] = stated.values_[i];
  }
}

}  // namespace dynpb::internal
