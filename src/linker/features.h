// The standard features of editions. Each declaration inherits them from the
// one around it, and proto2 and proto3 are just two more sets of defaults.

#ifndef DYNPB_SRC_LINKER_FEATURES_H_
#define DYNPB_SRC_LINKER_FEATURES_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

#include "absl/status/statusor.h"
#include "src/descriptor/file_model.h"

namespace dynpb::internal {

// The numbers here are those of `google.protobuf.FeatureSet` and its enums.
enum class Feature : uint8_t {
  kFieldPresence = 1,
  kEnumType,
  kRepeatedFieldEncoding,
  kUtf8Validation,
  kMessageEncoding,
  kJsonFormat,
  // These have source retention.
  kNamingStyle,
  kDefaultVisibility,
  kProtoLimits,
};

struct FeatureValue {
  Feature feature;
  uint8_t number;
};

inline constexpr FeatureValue kExplicitPresence{Feature::kFieldPresence, 1};
inline constexpr FeatureValue kImplicitPresence{Feature::kFieldPresence, 2};
inline constexpr FeatureValue kLegacyRequired{Feature::kFieldPresence, 3};
inline constexpr FeatureValue kOpenEnum{Feature::kEnumType, 1};
inline constexpr FeatureValue kClosedEnum{Feature::kEnumType, 2};
inline constexpr FeatureValue kPackedEncoding{Feature::kRepeatedFieldEncoding,
                                              1};
inline constexpr FeatureValue kExpandedEncoding{Feature::kRepeatedFieldEncoding,
                                                2};
inline constexpr FeatureValue kVerifyUtf8{Feature::kUtf8Validation, 2};
inline constexpr FeatureValue kTrustUtf8{Feature::kUtf8Validation, 3};
inline constexpr FeatureValue kLengthPrefixed{Feature::kMessageEncoding, 1};
inline constexpr FeatureValue kDelimited{Feature::kMessageEncoding, 2};
inline constexpr FeatureValue kAllowJson{Feature::kJsonFormat, 1};
inline constexpr FeatureValue kBestEffortJson{Feature::kJsonFormat, 2};
inline constexpr FeatureValue kStyle2024{Feature::kNamingStyle, 1};
inline constexpr FeatureValue kLegacyStyle{Feature::kNamingStyle, 2};
inline constexpr FeatureValue kStyle2026{Feature::kNamingStyle, 3};
inline constexpr FeatureValue kExportAll{Feature::kDefaultVisibility, 1};
inline constexpr FeatureValue kExportTopLevel{Feature::kDefaultVisibility, 2};
inline constexpr FeatureValue kLocalAll{Feature::kDefaultVisibility, 3};
inline constexpr FeatureValue kStrictVisibility{Feature::kDefaultVisibility, 4};
inline constexpr FeatureValue kNoProtoLimits{Feature::kProtoLimits, 1};
inline constexpr FeatureValue kProtoLimits2026{Feature::kProtoLimits, 2};

// A value for some or all of the features.
class Features {
 public:
  // All features, as `file` starts out with them. A descriptor set has lost any
  // opt-out from the features with source retention, so there they are lenient.
  static Features DefaultsFor(const FileModel& file);

  // What a serialized `FeatureSet` in `file` states.
  static absl::StatusOr<Features> Read(std::string_view bytes,
                                       const FileModel& file);

  bool Has(Feature feature) const { return values_[Index(feature)] != 0; }
  bool Is(FeatureValue value) const {
    return values_[Index(value.feature)] == value.number;
  }

  void Set(FeatureValue value) { values_[Index(value.feature)] = value.number; }
  void Override(const Features& stated);

 private:
  static constexpr size_t Index(Feature feature) {
    return static_cast<size_t>(feature) - 1;
  }

  std::array<uint8_t, static_cast<size_t>(Feature::kProtoLimits)> values_{};
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_LINKER_FEATURES_H_
