#include "dynpb/descriptor.h"

#include <cstddef>
#include <type_traits>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "src/descriptor/access.h"
#include "src/descriptor/name_map.h"
#include "src/descriptor/names.h"
#include "src/descriptor/pool_data.h"

namespace dynpb {
namespace {

using internal::PoolData;

template <typename Map, typename Key>
typename Map::mapped_type FindOrNull(const Map& map, const Key& key) {
  const auto found = map.find(key);
  return found == map.end() ? nullptr : found->second;
}

// Descriptors by one of their properties. Among equals, the first wins.
template <typename Key, typename Descriptor>
class Index {
 public:
  Index(absl::Span<const Descriptor> all, Key (Descriptor::*key)() const) {
    map_.reserve(all.size());
    for (const Descriptor& each : all) map_.try_emplace((each.*key)(), &each);
  }

  const Descriptor* Find(Key key) const { return FindOrNull(map_, key); }

 private:
  using Hash = std::conditional_t<std::is_integral_v<Key>, absl::Hash<Key>,
                                  internal::NameHash>;

  absl::flat_hash_map<Key, const Descriptor*, Hash> map_;
};

struct MessageIndex : internal::LazyValue {
  explicit MessageIndex(const MessageDescriptor& type)
      : by_name(type.fields(), &FieldDescriptor::name),
        by_json_name(type.fields(), &FieldDescriptor::json_name),
        by_number(type.fields(), &FieldDescriptor::number),
        oneofs(type.oneofs(), &OneofDescriptor::name) {
    if (const internal::TypeDetails* details = internal::DataOf(type).details) {
      for (const auto name : details->reserved_names)
        reserved.insert(name.view());
    }
  }

  Index<std::string_view, FieldDescriptor> by_name;
  Index<std::string_view, FieldDescriptor> by_json_name;
  Index<int, FieldDescriptor> by_number;
  Index<std::string_view, OneofDescriptor> oneofs;
  internal::NameSet reserved;
};

struct EnumIndex : internal::LazyValue {
  explicit EnumIndex(const EnumDescriptor& type)
      : by_name(type.values(), &EnumValueDescriptor::name),
        by_number(type.values(), &EnumValueDescriptor::number) {}

  Index<std::string_view, EnumValueDescriptor> by_name;
  Index<int32_t, EnumValueDescriptor> by_number;
};

struct ServiceIndex : internal::LazyValue {
  explicit ServiceIndex(const ServiceDescriptor& service)
      : by_name(service.methods(), &MethodDescriptor::name) {}

  Index<std::string_view, MethodDescriptor> by_name;
};

}  // namespace

std::string FieldDescriptor::full_name() const {
  const MessageDescriptor* scope =
      is_extension() ? data_.details->scope : data_.containing_type;
  return internal::JoinName(
      scope == nullptr ? file().package() : scope->full_name(), name());
}

const FileDescriptor& FieldDescriptor::file() const {
  return is_extension() ? *data_.details->file : containing_type().file();
}

const EnumValueDescriptor* EnumDescriptor::FindValue(
    std::string_view name) const {
  return data_.index.Get<EnumIndex>(*this).by_name.Find(name);
}

const EnumValueDescriptor* EnumDescriptor::FindValue(int32_t number) const {
  // Most enums count up from zero, and so need no index.
  const auto position = static_cast<uint32_t>(number);
  if (position < data_.counted_from_zero) return data_.values.data() + position;
  return data_.index.Get<EnumIndex>(*this).by_number.Find(number);
}

const FieldDescriptor* MessageDescriptor::FindField(
    std::string_view name) const {
  return data_.index.Get<MessageIndex>(*this).by_name.Find(name);
}

const FieldDescriptor* MessageDescriptor::FindField(int number) const {
  // Most fields are numbered by their position, and so need no index.
  const size_t position = static_cast<size_t>(number) - 1;
  if (position < fields().size() && fields()[position].number() == number) {
    return &fields()[position];
  }
  return data_.index.Get<MessageIndex>(*this).by_number.Find(number);
}

const FieldDescriptor* MessageDescriptor::FindFieldByJsonName(
    std::string_view name) const {
  return data_.index.Get<MessageIndex>(*this).by_json_name.Find(name);
}

const OneofDescriptor* MessageDescriptor::FindOneof(
    std::string_view name) const {
  return data_.index.Get<MessageIndex>(*this).oneofs.Find(name);
}

std::string MethodDescriptor::full_name() const {
  return internal::JoinName(service().full_name(), name());
}

const MethodDescriptor* ServiceDescriptor::FindMethod(
    std::string_view name) const {
  return data_.index.Get<ServiceIndex>(*this).by_name.Find(name);
}

DescriptorPool::DescriptorPool() : data_(std::make_unique<PoolData>()) {}

DescriptorPool::~DescriptorPool() = default;

absl::Span<const FileDescriptor* const> DescriptorPool::files() const {
  return data_->files;
}

const FileDescriptor* DescriptorPool::FindFile(std::string_view name) const {
  return FindOrNull(data_->files_by_name, name);
}

const MessageDescriptor* DescriptorPool::FindMessage(
    std::string_view full_name) const {
  return FindOrNull(data_->messages, full_name);
}

const EnumDescriptor* DescriptorPool::FindEnum(
    std::string_view full_name) const {
  return FindOrNull(data_->enums, full_name);
}

const ServiceDescriptor* DescriptorPool::FindService(
    std::string_view full_name) const {
  return FindOrNull(data_->services, full_name);
}

const FieldDescriptor* DescriptorPool::FindExtension(
    std::string_view full_name) const {
  return FindOrNull(data_->extensions, full_name);
}

const FieldDescriptor* DescriptorPool::FindExtension(
    const MessageDescriptor& extendee, int number) const {
  return FindOrNull(data_->extensions_by_number, std::pair(&extendee, number));
}

namespace internal {

absl::Span<const FieldDescriptor* const> DescriptorAccess::extensions_of(
    const MessageDescriptor& type) {
  const auto& by_extendee = type.file().pool().data_->extensions_by_extendee;
  const auto found = by_extendee.find(&type);
  if (found == by_extendee.end()) return {};
  return found->second;
}

const FieldDescriptor* DescriptorAccess::FindSetItem(
    const MessageDescriptor& set, const MessageDescriptor& item) {
  return FindOrNull(set.file().pool().data_->set_items, std::pair(&set, &item));
}

bool DescriptorAccess::IsReservedName(const MessageDescriptor& type,
                                      std::string_view name) {
  return type.data_.index.Get<MessageIndex>(type).reserved.contains(name);
}

std::shared_ptr<DescriptorPool> DescriptorAccess::NewPool() {
  return std::shared_ptr<DescriptorPool>(new DescriptorPool());
}

}  // namespace internal
}  // namespace dynpb
