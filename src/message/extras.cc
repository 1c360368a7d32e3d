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

// The value for `key`, which is null if it is new.
template <typename Table>
auto& Entry(Table& table, typename Table::key_type key, Arena& arena) {
  if (const auto found = table.find(key); found != table.end()) {
    return found->second;
  }
  GrowIfFull(table, arena);
  return table[key];
}

ABSL_ATTRIBUTE_NOINLINE Page*& LaterPage(SparseMap& sparse, uint32_t page,
                                         Arena& arena) {
  return Entry(MutableTables(sparse, arena).later_pages, page, arena);
}

bool IsFirstOneof(const SparseMap& sparse, const OneofDescriptor* oneof) {
  return sparse.last_member == nullptr ||
         sparse.last_member->descriptor->containing_oneof() == oneof;
}

ABSL_ATTRIBUTE_NOINLINE void DisplaceOtherMember(Block& message,
                                                 const Field& field,
                                                 Arena& arena) {
  SparseMap& sparse = *message.extras->sparse;
  const OneofDescriptor* oneof = field.descriptor->containing_oneof();
  const Field* last = std::exchange(
      IsFirstOneof(sparse, oneof)
          ? sparse.last_member
          : Entry(MutableTables(sparse, arena).last_members, oneof, arena),
      &field);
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

size_t PageSize(const Field& field) {
  return offsetof(Page, block) + size_t{field.page_words} * 8;
}

// The most bytes that one more entry in each table takes.
size_t TablesCost(const SparseMap& sparse) {
  constexpr size_t kFirstEntries = 192;
  if (sparse.tables == nullptr) {
    return sizeof(SparseMap::Tables) + kFirstEntries;
  }
  return GrowthCost(sparse.tables->later_pages) +
         GrowthCost(sparse.tables->last_members);
}

// For unknown fields.
size_t GrownCapacity(size_t size, size_t more) {
  return std::min<size_t>(2 * size + more, UINT32_MAX);
}

}  // namespace

size_t AppendUnknownCost(const Block& message, size_t size) {
  const Extras* extras = message.extras;
  if (extras == nullptr) return sizeof(Extras) + size;
  return extras->unknown_size + size <= extras->unknown_capacity
             ? 0
             : GrownCapacity(extras->unknown_size, size);
}

bool AppendUnknownFields(Block& message, std::string_view records,
                         Arena& arena) {
  if (records.empty()) return true;
  const std::string_view before = UnknownFields(message);
  const size_t size = before.size() + records.size();
  if (size > UINT32_MAX) return false;
  Extras& extras = MutableExtras(message, arena);
  if (size > extras.unknown_capacity) {
    const size_t capacity = GrownCapacity(before.size(), records.size());
    char* grown = arena.Allocate(capacity);
    before.copy(grown, before.size());
    extras.unknown = grown;
    extras.unknown_capacity = static_cast<uint32_t>(capacity);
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
  Block* block = &message;
  if (const uint32_t number = field.page; number != 0) {
    Page*& page = number <= sparse->first_pages.size()
                      ? sparse->first_pages[number - 1]
                      : LaterPage(*sparse, number, arena);
    if (page == nullptr) {
      page = new (arena.AllocateAligned(PageSize(field)))
          Page{&field - absl::countr_zero(field.bit), Block()};
    }
    block = &page->block;
  }
  if (field.descriptor->containing_oneof() != nullptr) {
    DisplaceOtherMember(message, field, arena);
  }
  return *block;
}

size_t IndirectCost(const Block& message, const Field& field) {
  const bool lacks_page =
      field.page != 0 && FindPage(message, field) == nullptr;
  static constexpr SparseMap kNone;
  const SparseMap& sparse = HasPages(message) ? *message.extras->sparse : kNone;
  const OneofDescriptor* oneof = field.descriptor->containing_oneof();
  const bool needs_tables =
      (lacks_page && field.page > sparse.first_pages.size()) ||
      (oneof != nullptr && !IsFirstOneof(sparse, oneof));
  return (HasPages(message) ? 0 : sizeof(Extras) + sizeof(SparseMap)) +
         (lacks_page ? PageSize(field) : 0) +
         (needs_tables ? TablesCost(sparse) : 0);
}

const Field* LastMemberSet(const Block& message, const OneofDescriptor& oneof) {
  if (!HasPages(message)) return nullptr;
  const SparseMap& sparse = *message.extras->sparse;
  if (IsFirstOneof(sparse, &oneof)) return sparse.last_member;
  if (sparse.tables == nullptr) return nullptr;
  const auto& members = sparse.tables->last_members;
  const auto found = members.find(&oneof);
  return found == members.end() ? nullptr : found->second;
}

FieldSets SortedFields(const Layout& layout, const Block& message) {
  FieldSets sets = {{layout.fields().data(), message.present, &message}};
  const auto add = [&](const Page* page) {
    if (page == nullptr) return;
    sets.push_back({page->first, page->block.present, &page->block});
  };
  const SparseMap& sparse = *message.extras->sparse;
  for (const Page* page : sparse.first_pages) add(page);
  if (sparse.tables == nullptr && layout.is_in_order()) return sets;

  if (sparse.tables != nullptr) {
    for (const auto& [number, page] : sparse.tables->later_pages) add(page);
  }
  if (!layout.is_in_order()) sets = OneByOne(sets);
  std::sort(sets.begin(), sets.end(), [](const FieldSet& a, const FieldSet& b) {
    return a.first->descriptor->number() < b.first->descriptor->number();
  });
  return sets;
}

}  // namespace dynpb::internal
