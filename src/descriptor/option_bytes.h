// Reads standard options from their serialized form. The linker needs them
// before any message can be made, and in pools that lack `descriptor.proto`.

#ifndef DYNPB_SRC_DESCRIPTOR_OPTION_BYTES_H_
#define DYNPB_SRC_DESCRIPTOR_OPTION_BYTES_H_

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "absl/functional/function_ref.h"
#include "dynpb/wire.h"
#include "src/descriptor/file_model.h"

namespace dynpb::internal {

// The numbers of the options that dynpb acts on, and the values of those that
// are enums.
namespace file_option {
inline constexpr int kOptimizeFor = 9;
inline constexpr int kCcGenericServices = 16;
inline constexpr int kJavaGenericServices = 17;
inline constexpr int kDeprecated = 23;
inline constexpr int kJavaStringCheckUtf8 = 27;
enum OptimizeMode : int32_t { kSpeed = 1, kCodeSize, kLiteRuntime };
}  // namespace file_option
namespace message_option {
inline constexpr int kMessageSetWireFormat = 1;
inline constexpr int kDeprecated = 3;
inline constexpr int kMapEntry = 7;
inline constexpr int kLegacyJsonFieldConflicts = 11;
}  // namespace message_option
namespace range_option {
inline constexpr int kDeclaration = 2;
inline constexpr int kVerification = 3;
enum VerificationState : int32_t { kByDeclaration, kUnverified };
}  // namespace range_option
namespace field_option {
inline constexpr int kCtype = 1;
inline constexpr int kPacked = 2;
inline constexpr int kDeprecated = 3;
inline constexpr int kLazy = 5;
inline constexpr int kJstype = 6;
inline constexpr int kUnverifiedLazy = 15;
inline constexpr int kDebugRedact = 16;
inline constexpr int kRetention = 17;
inline constexpr int kTargets = 19;
inline constexpr int kFeatureSupport = 22;
enum CType : int32_t { kString, kCord, kStringPiece };
enum JsType : int32_t { kJsNormal, kJsString, kJsNumber };
enum Retention : int32_t { kRetentionUnknown, kRuntime, kSource };
}  // namespace field_option
namespace enum_option {
inline constexpr int kAllowAlias = 2;
inline constexpr int kDeprecated = 3;
inline constexpr int kLegacyJsonFieldConflicts = 6;
}  // namespace enum_option
namespace value_option {
inline constexpr int kDeprecated = 1;
inline constexpr int kDebugRedact = 3;
inline constexpr int kFeatureSupport = 4;
inline constexpr int kJson = 998;
}  // namespace value_option
namespace service_option {
inline constexpr int kDeprecated = 33;
}  // namespace service_option
namespace method_option {
inline constexpr int kDeprecated = 33;
}  // namespace method_option

// What `descriptor.proto` says of each kind of declaration.
struct TargetTraits {
  std::string_view noun;          // For errors, such as "an enum value".
  std::string_view options_type;  // A full name.
  int features_number;
};
const TargetTraits& TraitsOfTarget(Target target);

// The records of a closed enum. A parser sets the undeclared values aside, and
// a serializer writes them last, so the order between the two kinds means
// nothing.
struct EnumOption {
  std::optional<int32_t> declared;    // The last of them: the option's value.
  std::optional<int32_t> undeclared;  // The last of the others.
};

// A view of a serialized message. Reading stops at a malformed record.
class OptionBytes {
 public:
  OptionBytes() = default;
  explicit OptionBytes(std::string_view bytes);

  bool well_formed() const { return well_formed_; }

  // The last value of a field.
  std::optional<uint64_t> Varint(int number) const;
  std::optional<std::string_view> String(int number) const;
  bool Flag(int number) const { return Varint(number).value_or(0) != 0; }
  EnumOption Enum(int number, absl::FunctionRef<bool(int32_t)> declares) const;
  // The value of an enum that declares `lowest` to `highest`.
  std::optional<int32_t> Enum(int number, int32_t lowest,
                              int32_t highest) const;
  // All records of a singular message field, merged.
  std::optional<std::string> Submessage(int number) const;

  // Each value of a repeated field. Varints may be packed.
  void ForEachVarint(int number, absl::FunctionRef<void(uint64_t)> use) const;
  void ForEachString(int number,
                     absl::FunctionRef<void(std::string_view)> use) const;

 private:
  void ForEachRecord(int number,
                     absl::FunctionRef<void(const Record&)> use) const;

  std::string_view bytes_;
  // Bit `number % 64` for each record, as most options are asked for in vain.
  uint64_t present_ = 0;
  bool well_formed_ = true;
};

// The values in `record`, which is one varint or a packed run of them.
void ForEachVarintIn(const Record& record,
                     absl::FunctionRef<void(uint64_t)> use);

// The editions in which an option or one of its values may be used. They are
// plain numbers, since a schema may name editions that dynpb doesn't know.
struct FeatureSupport {
  std::optional<int32_t> introduced;
  std::optional<int32_t> deprecated;
  std::optional<int32_t> removed;
  bool has_deprecation_warning = false;
  std::optional<std::string_view> removal_error;
};

// `base` with the support that option `number` of `options` states, if any.
std::optional<FeatureSupport> ReadFeatureSupport(const OptionBytes& options,
                                                 int number,
                                                 FeatureSupport base = {});

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_DESCRIPTOR_OPTION_BYTES_H_
