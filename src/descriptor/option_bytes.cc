#include "src/descriptor/option_bytes.h"

#include <cstddef>

#include "absl/algorithm/container.h"
#include "src/wire/varint.h"

namespace dynpb::internal {
namespace {

// In the order of `Target`.
constexpr TargetTraits kTargets[] = {
    {"a file", "google.protobuf.FileOptions", 50},
    {"an extension range", "google.protobuf.ExtensionRangeOptions", 50},
    {"a message", "google.protobuf.MessageOptions", 12},
    {"a field", "google.protobuf.FieldOptions", 21},
    {"a oneof", "google.protobuf.OneofOptions", 1},
    {"an enum", "google.protobuf.EnumOptions", 7},
    {"an enum value", "google.protobuf.EnumValueOptions", 2},
    {"a service", "google.protobuf.ServiceOptions", 34},
    {"a method", "google.protobuf.MethodOptions", 35},
};

bool IsDeclaredEdition(int32_t number) {
  // No file has these: unknown, legacy, the largest, and those for tests.
  constexpr int32_t kPlaceholders[] = {0, 900,   INT32_MAX, 1,
                                       2, 99997, 99998,     99999};
  return FindEdition(number).has_value() ||
         absl::c_linear_search(kPlaceholders, number);
}

uint64_t BitOf(int number) { return uint64_t{1} << (number % 64); }

}  // namespace

const TargetTraits& TraitsOfTarget(Target target) {
  return kTargets[static_cast<size_t>(target) - 1];
}

OptionBytes::OptionBytes(std::string_view bytes) : bytes_(bytes) {
  if (bytes.empty()) return;
  RecordReader reader(bytes);
  for (Record record; reader.Next(&record);) present_ |= BitOf(record.number);
  well_formed_ = reader.status().ok();
}

void OptionBytes::ForEachRecord(
    int number, absl::FunctionRef<void(const Record&)> use) const {
  if ((present_ & BitOf(number)) == 0) return;
  RecordReader reader(bytes_);
  for (Record record; reader.Next(&record);) {
    if (record.number == number) use(record);
  }
}

std::optional<uint64_t> OptionBytes::Varint(int number) const {
  std::optional<uint64_t> last;
  ForEachRecord(number, [&](const Record& record) {
    if (record.type == WireType::kVarint) last = record.value;
  });
  return last;
}

std::optional<std::string_view> OptionBytes::String(int number) const {
  std::optional<std::string_view> last;
  ForEachString(number, [&](std::string_view value) { last = value; });
  return last;
}

EnumOption OptionBytes::Enum(int number,
                             absl::FunctionRef<bool(int32_t)> declares) const {
  EnumOption option;
  ForEachRecord(number, [&](const Record& record) {
    if (record.type != WireType::kVarint) return;
    const auto value = static_cast<int32_t>(record.value);
    (declares(value) ? option.declared : option.undeclared) = value;
  });
  return option;
}

std::optional<int32_t> OptionBytes::Enum(int number, int32_t lowest,
                                         int32_t highest) const {
  const auto declares = [&](int32_t n) { return n >= lowest && n <= highest; };
  return Enum(number, declares).declared;
}

std::optional<std::string> OptionBytes::Submessage(int number) const {
  std::optional<std::string> merged;
  ForEachString(number, [&](std::string_view part) {
    if (!merged.has_value()) merged.emplace();
    merged->append(part);
  });
  return merged;
}

void OptionBytes::ForEachVarint(int number,
                                absl::FunctionRef<void(uint64_t)> use) const {
  ForEachRecord(number,
                [&](const Record& record) { ForEachVarintIn(record, use); });
}

void OptionBytes::ForEachString(
    int number, absl::FunctionRef<void(std::string_view)> use) const {
  ForEachRecord(number, [&](const Record& record) {
    if (record.type == WireType::kLengthDelimited) use(record.payload);
  });
}

void ForEachVarintIn(const Record& record,
                     absl::FunctionRef<void(uint64_t)> use) {
  if (record.type == WireType::kVarint) use(record.value);
  if (record.type != WireType::kLengthDelimited) return;
  const char* p = record.payload.data();
  const char* const end = p + record.payload.size();
  uint64_t value = 0;
  while (p != end && (p = ReadVarint(p, end, &value)) != nullptr) use(value);
}

std::optional<FeatureSupport> ReadFeatureSupport(const OptionBytes& options,
                                                 int number,
                                                 FeatureSupport base) {
  enum { kIntroduced = 1, kDeprecated, kWarning, kRemoved, kRemovalError };
  const std::optional<std::string> joined = options.Submessage(number);
  if (!joined.has_value()) return std::nullopt;
  const OptionBytes stated(*joined);
  const auto merge = [&](int field, std::optional<int32_t>* edition) {
    const EnumOption option = stated.Enum(field, IsDeclaredEdition);
    if (option.declared.has_value()) *edition = option.declared;
    // This is how an edition newer than dynpb looks.
    if (option.undeclared.has_value()) *edition = option.undeclared;
  };
  merge(kIntroduced, &base.introduced);
  merge(kDeprecated, &base.deprecated);
  merge(kRemoved, &base.removed);
  if (stated.String(kWarning)) base.has_deprecation_warning = true;
  // The text must outlive `joined`.
  options.ForEachString(number, [&](std::string_view part) {
    if (const auto text = OptionBytes(part).String(kRemovalError)) {
      base.removal_error = text;
    }
  });
  return base;
}

}  // namespace dynpb::internal
