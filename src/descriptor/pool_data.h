// The parts of a pool that the public headers only name.

#ifndef DYNPB_SRC_DESCRIPTOR_POOL_DATA_H_
#define DYNPB_SRC_DESCRIPTOR_POOL_DATA_H_

#include <cstdint>
#include <string_view>
#include <vector>

#include "absl/types/span.h"
#include "dynpb/descriptor.h"
#include "src/base/hash_table.h"
#include "src/descriptor/access.h"
#include "src/descriptor/file_model.h"
#include "src/descriptor/name_map.h"
#include "src/descriptor/storage.h"

namespace dynpb::internal {

struct StoredRange {
  int32_t first = 0;
  int32_t last = 0;
  PoolString options;
};

struct TypeDetails {
  Visibility visibility = Visibility::kUnset;
  absl::Span<const StoredRange> reserved_ranges;
  absl::Span<const PoolString> reserved_names;
  absl::Span<const StoredRange> extension_ranges;
};

struct StoredImport {
  PoolString name;
  ImportKind kind = ImportKind::kPlain;
  // Null for an `import option` that a descriptor set came without.
  const FileDescriptor* file = nullptr;
};

struct FileDetails {
  Edition edition = Edition::kProto2;
  bool is_lite = false;
  absl::Span<const StoredImport> imports;
};

struct PoolData {
  template <typename Descriptor>
  using ByName = NameMap<const Descriptor*>;

  Storage storage;
  std::vector<const FileDescriptor*> files;
  ByName<FileDescriptor> files_by_name;
  ByName<MessageDescriptor> messages;
  ByName<EnumDescriptor> enums;
  ByName<ServiceDescriptor> services;
  ByName<FieldDescriptor> extensions;
  MemberMap<const MessageDescriptor*, int, const FieldDescriptor*>
      extensions_by_number;
  HashMap<const MessageDescriptor*, std::vector<const FieldDescriptor*>>
      extensions_by_extendee;
  // By the MessageSet and the item's type.
  MemberMap<const MessageDescriptor*, const MessageDescriptor*,
            const FieldDescriptor*>
      set_items;

  // Finds a built-in message by its full name. Loading those takes the
  // compiler, which lies above the layers that ask, so it leaves its function
  // here.
  const MessageDescriptor* (*find_builtin_type)(std::string_view) = nullptr;

  Lazy enum_values;
  Lazy parsed_options;
  Lazy shadowed_extensions;
};

template <typename Descriptor>
auto& DataOf(Descriptor& descriptor) {
  return DescriptorAccess::data(descriptor);
}

inline const FileDetails& DetailsOf(const FileDescriptor& file) {
  return *DataOf(file).details;
}

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_DESCRIPTOR_POOL_DATA_H_
