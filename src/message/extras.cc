#include "src/message/extras.h"

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <functional>
#include <new>

#include "absl/container/flat_hash_map.h"
#include "absl/numeric/bits.h"

namespace dynpb::internal {
namespace {

template <typename Key, typename Mapped>
using ArenaMap =
    absl::flat_hash_map<Key, Mapped, absl::Hash<Key>, std::equal_to<>,
                        ArenaAllocator<std::pair<const Key, Mapped>>>;

}  // namespace

struct SparseMap {
  explicit SparseMap(Arena& arena)
      : pages(ArenaAllocator<char>(&arena)),
        last_members(ArenaAllocator<char>(&arena)) {}

  ArenaMap<uint32_t, Block*> pages;
  // For the oneofs whose members are in several blocks.
  ArenaMap<const OneofDescriptor*, const Field*> last_members;
};

namespace {

Extras& MutableExtras(Block& message, Arena& arena) {
  if (message.extras == nullptr) {
    message.extras = new (arena.Allocate(sizeof(Extras))) Extras();
  }
  return *message.extras;
}

SparseMap& MutableSparseMap(Block& message, Arena& arena) {
  SparseMap*& sparse = MutableExtras(message, arena).sparse;
  if (sparse == nullptr) {
    sparse = new (arena.Allocate(sizeof(SparseMap))) SparseMap(arena);
  }
  return *sparse;
}

void AppendFields(const Field* first, const Block& block, FieldSlots* out) {
  for (uint64_t bits = block.present; bits != 0; bits &= bits - 1) {
    const Field& field = first[absl::countr_zero(bits)];
    out->emplace_back(&field, block.at(field.offset));
  }
}

}  // namespace

bool AppendUnknownFields(Block& message, std::string_view records,
                         Arena& arena) {
  if (records.empty()) return true;
  if (records.size() > List::kMaxSize) return false;
  List*& unknown = MutableExtras(message, arena).unknown;
  List* bytes = unknown == nullptr
                    ? List::New(records.size(), 1, arena)
                    : List::Reserve(unknown, records.size(), 1, arena);
  if (bytes == nullptr) return false;
  std::memcpy(bytes->at(bytes->size, 1), records.data(), records.size());
  bytes->size += static_cast<uint32_t>(records.size());
  unknown = bytes;
  return true;
}

Block* FindPage(const Block& message, const Field& field) {
  if (!HasPages(message)) return nullptr;
  const auto& pages = message.extras->sparse->pages;
  const auto found = pages.find(field.page);
  return found == pages.end() ? nullptr : found->second;
}

Block& IndirectBlockFor(Block& message, const Field& field, Arena& arena) {
  SparseMap& sparse = MutableSparseMap(message, arena);
  if (const OneofDescriptor* oneof = field.descriptor->containing_oneof()) {
    const Field* last = std::exchange(sparse.last_members[oneof], &field);
    if (last != nullptr && last != &field) {
      Block& block = last->page == 0 ? message : *sparse.pages[last->page];
      block.present &= ~last->bit;
    }
  }
  if (field.page == 0) return message;
  Block*& page = sparse.pages[field.page];
  if (page == nullptr) page = new (arena.Allocate(Layout::kPageSize)) Block();
  return *page;
}

const Field* LastMemberSet(const Block& message, const OneofDescriptor& oneof) {
  if (!HasPages(message)) return nullptr;
  const auto& members = message.extras->sparse->last_members;
  const auto found = members.find(&oneof);
  return found == members.end() ? nullptr : found->second;
}

FieldSlots SortedFields(const Layout& layout, const Block& message) {
  FieldSlots fields;
  AppendFields(layout.fields().data(), message, &fields);
  if (!HasPages(message)) return fields;
  for (const auto& [page, block] : message.extras->sparse->pages) {
    AppendFields(&layout.fields()[page - 1], *block, &fields);
  }
  std::sort(fields.begin(), fields.end(), [](const auto& a, const auto& b) {
    return a.first->descriptor->number() < b.first->descriptor->number();
  });
  return fields;
}

}  // namespace dynpb::internal
