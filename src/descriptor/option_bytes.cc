#include "src/descriptor/option_bytes.h"

#include <cstddef>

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

void FeatureSupport::Merge(std::string_view bytes) {
  enum { kIntroduced = 1, kDeprecated, kWarning, kRemoved, kRemovalError };
  const OptionBytes stated(bytes);
  const auto merge = [&](int number, std::optional<int32_t>* edition) {
    if (const auto value = stated.Varint(number)) {
      *edition = static_cast<int32_t>(*value);
    }
  };
  merge(kIntroduced, &introduced);
  merge(kDeprecated, &deprecated);
  merge(kRemoved, &removed);
  if (stated.String(kWarning)) has_deprecation_warning = true;
  if (const auto text = stated.String(kRemovalError)) removal_error = text;
}

std::optional<FeatureSupport> ReadFeatureSupport(const OptionBytes& options,
                                                 int number,
                                                 FeatureSupport base) {
  if (!options.String(number)) return std::nullopt;
  options.ForEachString(number,
                        [&](std::string_view part) { base.Merge(part); });
  return base;
}

}  // namespace dynpb::internal
