// The tables that a message, an enum or a service builds on first use.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/types/span.h"
#include "dynpb/descriptor.h"
#include "src/descriptor/access.h"
#include "src/descriptor/name_map.h"
#include "src/descriptor/name_table.h"
#include "src/descriptor/pool_data.h"

namespace dynpb {
namespace {

using internal::NameTable;

// In both, the first among equals wins.
template <typename Descriptor>
class ByName {
 public:
  explicit ByName(absl::Span<const Descriptor> all,
                  std::string_view (Descriptor::*name)()
                      const = &Descriptor::name)
      : first_(all.data()), table_(all.size()) {
    for (uint32_t i = 0; i < all.size(); ++i) table_.Add((all[i].*name)(), i);
  }

  const Descriptor* Find(std::string_view name) const {
    const uint32_t index = table_.Find(name);
    return index == NameTable::kNotFound ? nullptr : first_ + index;
  }

 private:
  const Descriptor* first_;
  NameTable table_;
};

template <typename Descriptor>
class ByNumber {
 public:
  explicit ByNumber(absl::Span<const Descriptor> all) {
    sorted_.reserve(all.size());
    for (const Descriptor& each : all)
      sorted_.emplace_back(each.number(), &each);
    std::sort(sorted_.begin(), sorted_.end());
  }

  const Descriptor* Find(int32_t number) const {
    const auto found = std::partition_point(
        sorted_.begin(), sorted_.end(),
        [number](const auto& each) { return each.first < number; });
    return found != sorted_.end() && found->first == number ? found->second
                                                            : nullptr;
  }

 private:
  std::vector<std::pair<int32_t, const Descriptor*>> sorted_;
};

// A type's ranges and reserved names, in their public form.
struct Reservations {
  explicit Reservations(const internal::TypeDetails* details) {
    if (details == nullptr) return;
    for (const internal::StoredRange& range : details->extension_ranges) {
      extension_ranges.push_back({range.first, range.last});
    }
    for (const internal::StoredRange& range : details->reserved_ranges) {
      ranges.push_back({range.first, range.last});
    }
    for (const internal::PoolString name : details->reserved_names) {
      names.push_back(name.view());
    }
  }

  std::vector<NumberRange> extension_ranges;
  std::vector<NumberRange> ranges;
  std::vector<std::string_view> names;
};

struct MessageIndex : internal::LazyValue {
  static const MessageIndex& Of(const MessageDescriptor& type) {
    return internal::DataOf(type).index.Get<MessageIndex>(type);
  }

  explicit MessageIndex(const MessageDescriptor& type)
      : by_name(type.fields()),
        by_json_name(type.fields(), &FieldDescriptor::json_name),
        by_number(type.fields()),
        oneofs(type.oneofs()),
        reserved(internal::DataOf(type).details),
        reserved_names(reserved.names.size()) {
    for (const std::string_view name : reserved.names)
      reserved_names.insert(name);
  }

  ByName<FieldDescriptor> by_name;
  ByName<FieldDescriptor> by_json_name;
  ByNumber<FieldDescriptor> by_number;
  ByName<OneofDescriptor> oneofs;
  Reservations reserved;
  internal::NameSet reserved_names;
};

struct EnumIndex : internal::LazyValue {
  static const EnumIndex& Of(const EnumDescriptor& type) {
    return internal::DataOf(type).index.Get<EnumIndex>(type);
  }

  explicit EnumIndex(const EnumDescriptor& type)
      : by_name(type.values()),
        by_number(type.values()),
        reserved(internal::DataOf(type).details) {}

  ByName<EnumValueDescriptor> by_name;
  ByNumber<EnumValueDescriptor> by_number;
  Reservations reserved;
};

struct ServiceIndex : internal::LazyValue {
  explicit ServiceIndex(const ServiceDescriptor& service)
      : by_name(service.methods()) {}

  ByName<MethodDescriptor> by_name;
};

}  // namespace

const EnumValueDescriptor* EnumDescriptor::FindValue(
    std::string_view name) const {
  return EnumIndex::Of(*this).by_name.Find(name);
}

const EnumValueDescriptor* EnumDescriptor::FindValue(int32_t number) const {
  // Most enums count up from zero, and so need no index.
  const auto position = static_cast<uint32_t>(number);
  if (position < data_.counted_from_zero) return data_.values.data() + position;
  return EnumIndex::Of(*this).by_number.Find(number);
}

absl::Span<const NumberRange> EnumDescriptor::reserved_ranges() const {
  return EnumIndex::Of(*this).reserved.ranges;
}

absl::Span<const std::string_view> EnumDescriptor::reserved_names() const {
  return EnumIndex::Of(*this).reserved.names;
}

const FieldDescriptor* MessageDescriptor::FindField(
    std::string_view name) const {
  return MessageIndex::Of(*this).by_name.Find(name);
}

const FieldDescriptor* MessageDescriptor::FindField(int number) const {
  // Most fields are numbered by their position, and so need no index.
  const size_t position = static_cast<size_t>(number) - 1;
  if (position < fields().size() && fields()[position].number() == number) {
    return &fields()[position];
  }
  return MessageIndex::Of(*this).by_number.Find(number);
}

const FieldDescriptor* MessageDescriptor::FindFieldByJsonName(
    std::string_view name) const {
  return MessageIndex::Of(*this).by_json_name.Find(name);
}

const OneofDescriptor* MessageDescriptor::FindOneof(
    std::string_view name) const {
  return MessageIndex::Of(*this).oneofs.Find(name);
}

absl::Span<const NumberRange> MessageDescriptor::extension_ranges() const {
  return MessageIndex::Of(*this).reserved.extension_ranges;
}

absl::Span<const NumberRange> MessageDescriptor::reserved_ranges() const {
  return MessageIndex::Of(*this).reserved.ranges;
}

absl::Span<const std::string_view> MessageDescriptor::reserved_names() const {
  return MessageIndex::Of(*this).reserved.names;
}

bool internal::DescriptorAccess::IsReservedName(const MessageDescriptor& type,
                                                std::string_view name) {
  return MessageIndex::Of(type).reserved_names.contains(name);
}

const MethodDescriptor* ServiceDescriptor::FindMethod(
    std::string_view name) const {
  return data_.index.Get<ServiceIndex>(*this).by_name.Find(name);
}

}  // namespace dynpb
