#include "src/message/extras.h"

#include <algorithm>
#include <cstddef>
#include <cstring>
#include <functional>
#include <utility>

#include "absl/base/attributes.h"
#include "absl/container/flat_hash_map.h"
#include "absl/numeric/bits.h"

namespace dynpb::internal {

struct SparseMap::Tables {
  template <typename Key, typename Mapped>
  using ArenaMap =
      absl::flat_hash_map<Key, Mapped, absl::Hash<Key>, std::equal_to<>,
                          ArenaAllocator<std::pair<const Key, Mapped>>>;

  explicit Tables(Arena& arena)
      : later_pages(ArenaAllocator<char>(&arena)),
        last_members(ArenaAllocator<char>(&arena)) {}

  ArenaMap<uint32_t, Page*> later_pages;
  // For the oneofs that have members on a page.
  ArenaMap<const OneofDescriptor*, const Field*> last_members;
};

namespace {

SparseMap::Tables& MutableTables(SparseMap& sparse, Arena& arena) {
  using Tables = SparseMap::Tables;
  if (sparse.tables == nullptr) {
    sparse.tables = new (arena.Allocate(sizeof(Tables))) Tables(arena);
  }
  return *sparse.tables;
}

ABSL_ATTRIBUTE_NOINLINE Page*& LaterPage(SparseMap& sparse, uint32_t page,
                                         Arena& arena) {
  return MutableTables(sparse, arena).later_pages[page];
}

ABSL_ATTRIBUTE_NOINLINE void DisplaceOtherMember(Block& message,
                                                 const Field& field,
                                                 Arena& arena) {
  auto& members = MutableTables(*message.extras->sparse, arena).last_members;
  const Field* last =
      std::exchange(members[field.descriptor->containing_oneof()], &field);
  if (last == nullptr || last == &field) return;
  (last->page == 0 ? message : *FindPage(message, *last)).present &= ~last->bit;
}

FieldSets OneByOne(const FieldSets& sets) {
  FieldSets singles;
  for (const FieldSet& set : sets) {
    for (uint64_t bits = set.bits; bits != 0; bits &= bits - 1) {
      singles.push_back({set.first + absl::countr_zero(bits), 1, set.block});
    }
  }
  return singles;
}

}  // namespace

bool AppendUnknownFields(Block& message, std::string_view records,
                         Arena& arena) {
  if (records.empty()) return true;
  const std::string_view before = UnknownFields(message);
  const size_t size = before.size() + records.size();
  if (size > UINT32_MAX) return false;
  Extras& extras = MutableExtras(message, arena);
  if (size > extras.unknown_capacity) {
    extras.unknown_capacity = static_cast<uint32_t>(
        std::min<size_t>(size + before.size(), UINT32_MAX));
    char* grown = arena.Allocate(extras.unknown_capacity);
    before.copy(grown, before.size());
    extras.unknown = grown;
  }
  // With capacity, the bytes are the message's own.
  records.copy(const_cast<char*>(extras.unknown) + before.size(),
               records.size());
  extras.unknown_size = static_cast<uint32_t>(size);
  return true;
}

Block* FindPage(const Block& message, const Field& field) {
  if (!HasPages(message)) return nullptr;
  const SparseMap& sparse = *message.extras->sparse;
  const uint32_t number = field.page;
  Page* page = nullptr;
  if (number <= sparse.first_pages.size()) {
    page = sparse.first_pages[number - 1];
  } else if (sparse.tables != nullptr) {
    const auto found = sparse.tables->later_pages.find(number);
    if (found != sparse.tables->later_pages.end()) page = found->second;
  }
  return page == nullptr ? nullptr : &page->block;
}

Block& IndirectBlockFor(Block& message, const Field& field, Arena& arena) {
  SparseMap*& sparse = MutableExtras(message, arena).sparse;
  if (sparse == nullptr)
    sparse = new (arena.Allocate(sizeof(SparseMap))) SparseMap();
  if (field.descriptor->containing_oneof() != nullptr) {
    DisplaceOtherMember(message, field, arena);
  }
  const uint32_t number = field.page;
  if (number == 0) return message;
  Page*& page = number <= sparse->first_pages.size()
                    ? sparse->first_pages[number - 1]
                    : LaterPage(*sparse, number, arena);
  if (page == nullptr) {
    const size_t size = offsetof(Page, block) + size_t{field.page_words} * 8;
    page = new (arena.AllocateAligned(size))
        Page{&field - absl::countr_zero(field.bit), Block()};
  }
  return page->block;
}

const Field* LastMemberSet(const Block& message, const OneofDescriptor& oneof) {
  if (!HasPages(message) || message.extras->sparse->tables == nullptr)
    return nullptr;
  const auto& members = message.extras->sparse->tables->last_members;
  const auto found = members.find(&oneof);
  return found == members.end() ? nullptr : found->second;
}

FieldSets SortedFields(const Layout& layout, const Block& message) {
  FieldSets sets = {{layout.fields().data(), message.present, &message}};
  const auto add = [&](const Page& page) {
    sets.push_back({page.first, page.block.present, &page.block});
  };
  const SparseMap& sparse = *message.extras->sparse;
  for (const Page* page : sparse.first_pages) {
    if (page != nullptr) add(*page);
  }
  if (sparse.tables == nullptr && layout.is_in_order()) return sets;

  if (sparse.tables != nullptr) {
    for (const auto& [number, page] : sparse.tables->later_pages) add(*page);
  }
  if (!layout.is_in_order()) sets = OneByOne(sets);
  std::sort(sets.begin(), sets.end(), [](const FieldSet& a, const FieldSet& b) {
    return a.first->descriptor->number() < b.first->descriptor->number();
  });
  return sets;
}

}  // namespace dynpb::internal
