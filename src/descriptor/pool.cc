// `DescriptorPool`, and its look-ups.

#include <algorithm>
#include <cstddef>
#include <memory>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/types/span.h"
#include "dynpb/descriptor.h"
#include "src/descriptor/access.h"
#include "src/descriptor/name_map.h"
#include "src/descriptor/pool_data.h"

namespace dynpb {
namespace {

using internal::NameMap;
using internal::PoolData;

template <typename Map, typename Key>
typename Map::mapped_type FindOrNull(const Map& map, const Key& key) {
  const auto found = map.find(key);
  return found == map.end() ? nullptr : found->second;
}

std::string_view WithoutLeading(char mark, std::string_view name) {
  if (!name.empty() && name.front() == mark) name.remove_prefix(1);
  return name;
}

template <typename Map>
typename Map::mapped_type FindSymbol(const Map& map, std::string_view name) {
  return FindOrNull(map, WithoutLeading('.', name));
}

struct ScopedName {
  // Cuts `full_name` at its last `separator`.
  explicit ScopedName(std::string_view full_name, char separator = '.')
      : name(WithoutLeading('.', full_name)) {
    const size_t cut = name.rfind(separator);
    if (cut == std::string_view::npos || cut == 0) return;
    scope = name.substr(0, cut);
    name.remove_prefix(cut + 1);
  }

  std::string_view scope;
  std::string_view name;
};

// The files of enum values, by scope and then by name. Full names would take
// the scope's length for each value.
struct EnumValues : internal::LazyValue {
  explicit EnumValues(const PoolData& pool) {
    for (const auto& [full_name, type] : pool.enums) {
      auto& files = by_scope[ScopedName(full_name).scope];
      for (const EnumValueDescriptor& value : type->values()) {
        files[value.name()] = &type->file();
      }
    }
  }

  const FileDescriptor* Find(const ScopedName& value) const {
    const auto files = by_scope.find(value.scope);
    return files == by_scope.end() ? nullptr
                                   : FindOrNull(files->second, value.name);
  }

  NameMap<NameMap<const FileDescriptor*>> by_scope;
};

}  // namespace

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
  return FindSymbol(data_->messages, full_name);
}

const EnumDescriptor* DescriptorPool::FindEnum(
    std::string_view full_name) const {
  return FindSymbol(data_->enums, full_name);
}

const ServiceDescriptor* DescriptorPool::FindService(
    std::string_view full_name) const {
  return FindSymbol(data_->services, full_name);
}

const FieldDescriptor* DescriptorPool::FindExtension(
    std::string_view full_name) const {
  return FindSymbol(data_->extensions, full_name);
}

const FieldDescriptor* DescriptorPool::FindExtension(
    const MessageDescriptor& extendee, int number) const {
  return FindOrNull(data_->extensions_by_number, std::pair(&extendee, number));
}

std::vector<const FieldDescriptor*> DescriptorPool::FindAllExtensions(
    const MessageDescriptor& extendee) const {
  if (&extendee.file().pool() != this) return {};
  const auto all = internal::DescriptorAccess::extensions_of(extendee);
  std::vector<const FieldDescriptor*> sorted(all.begin(), all.end());
  std::sort(sorted.begin(), sorted.end(), [](const auto* a, const auto* b) {
    return a->number() < b->number();
  });
  return sorted;
}

const FieldDescriptor* DescriptorPool::FindField(
    std::string_view full_name) const {
  const ScopedName field(full_name);
  const MessageDescriptor* type = FindOrNull(data_->messages, field.scope);
  const FieldDescriptor* own =
      type == nullptr ? nullptr : type->FindField(field.name);
  return own != nullptr ? own : FindExtension(full_name);
}

const MethodDescriptor* DescriptorPool::FindMethod(
    std::string_view full_name) const {
  const ScopedName method =
      full_name.find('/') == std::string_view::npos
          ? ScopedName(full_name)
          : ScopedName(WithoutLeading('/', full_name), '/');
  const ServiceDescriptor* service = FindOrNull(data_->services, method.scope);
  return service == nullptr ? nullptr : service->FindMethod(method.name);
}

const FileDescriptor* DescriptorPool::FindFileContainingSymbol(
    std::string_view full_name) const {
  if (const auto* type = FindMessage(full_name)) return &type->file();
  if (const auto* service = FindService(full_name)) return &service->file();
  if (const auto* type = FindEnum(full_name)) return &type->file();
  if (const auto* field = FindField(full_name)) return &field->file();
  const ScopedName member(full_name);
  if (const auto* service = FindOrNull(data_->services, member.scope)) {
    return service->FindMethod(member.name) ? &service->file() : nullptr;
  }
  const MessageDescriptor* type = FindOrNull(data_->messages, member.scope);
  if (type != nullptr && type->FindOneof(member.name) != nullptr) {
    return &type->file();
  }
  return data_->enum_values.Get<EnumValues>(*data_).Find(member);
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

std::shared_ptr<DescriptorPool> DescriptorAccess::NewPool() {
  return std::shared_ptr<DescriptorPool>(new DescriptorPool());
}

}  // namespace internal
}  // namespace dynpb
