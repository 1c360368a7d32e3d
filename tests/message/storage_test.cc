#include <cstring>
#include <string>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_cat.h"
#include "gtest/gtest.h"
#include "src/base/keyed_hash.h"
#include "src/message/arena.h"
#include "src/message/arena_budget.h"
#include "src/message/extras.h"
#include "src/message/layout.h"
#include "src/message/list_storage.h"
#include "src/message/slots.h"
#include "tests/support/kitchen_sink.h"
#include "tests/support/literals.h"

namespace dynpb::internal {
namespace {

void Fill(Arena& arena, size_t bytes) {
  for (size_t i = 0; i < bytes / 1000; ++i) {
    std::memset(arena.Allocate(1000), 1, 1000);
  }
}

TEST(Arena, CountsAndOwnsWhatItHandsOut) {
  Arena arena;
  const char* first = arena.Allocate(5);
  Fill(arena, 100000);
  EXPECT_GE(arena.used(), 100008);
  EXPECT_LT(arena.used(), 101000);
  EXPECT_TRUE(arena.Owns(first));
  EXPECT_FALSE(arena.Owns(&arena));
  arena.Reset();
  EXPECT_EQ(arena.used(), 0);
}

TEST(Arena, ServesARepeatedLoadFromTheSameMemory) {
  Arena arena;
  Fill(arena, 1000000);
  arena.Reset();
  const char* first = arena.Allocate(8);
  Fill(arena, 1000000);
  const size_t reserved = arena.reserved();
  for (int i = 0; i < 20; ++i) {
    arena.Reset();
    EXPECT_EQ(arena.Allocate(8), first);
    Fill(arena, 1000000);
    EXPECT_EQ(arena.reserved(), reserved);
  }
}

TEST(Arena, GivesBackTheMemoryOfOneHugeLoad) {
  for (const int huge_loads : {1, 3}) {
    Arena arena;
    for (int i = 0; i < huge_loads + 12; ++i) {
      Fill(arena, i < huge_loads ? 10000000 : 2000);
      arena.Reset();
    }
    EXPECT_LT(arena.reserved(), 100000);
  }
}

TEST(Arena, KeepsOnlyTheChunkOfWhatMustOutliveAReset) {
  Arena arena;
  const std::string_view kept = arena.Copy("still here");
  Fill(arena, 1000000);
  arena.ResetAround(kept);
  EXPECT_LT(arena.reserved(), 10000);
  Fill(arena, 100000);
  EXPECT_EQ(kept, "still here");
}

TEST(ArenaBudget, HoldsBackWhatHintsAndEarlierLoadsWouldReserve) {
  Arena arena;
  Fill(arena, 10000000);
  arena.Reset();
  Limits limits;
  limits.max_memory_bytes = 20000;
  MemoryBudget budget(limits, 0);
  ArenaBudget charged(arena, budget);
  arena.Expect(1000000);
  while (charged.Afford(1000)) arena.Allocate(1000);
  EXPECT_GT(arena.used(), 15000);
  EXPECT_LT(arena.reserved(), 22000);
}

TEST(List, RefusesToPassItsLargestSize) {
  Arena arena;
  List full = {UINT32_MAX - 1, UINT32_MAX - 1};
  EXPECT_EQ(List::Reserve(&full, 2, 1, arena), nullptr);
}

TEST(KeyedHash, SpreadsKeysThatDifferInOneByte) {
  const KeyedHash& hash = KeyedHash::ForProcess();
  absl::flat_hash_set<uint64_t> hashes;
  size_t keys = 0;
  for (size_t size = 0; size < 50; ++size) {
    for (size_t changed = 0; changed <= size; ++changed, ++keys) {
      std::string key(size, '\0');
      if (changed < size) key[changed] = 'x';
      hashes.insert(hash(key));
    }
  }
  for (uint64_t i = 1; i < 1000; ++i, ++keys) hashes.insert(hash(i << 40));
  EXPECT_EQ(hashes.size(), keys);
}

TEST(Layout, TheTagTableLeadsStraightToOrdinaryFields) {
  const test::Schema schema(R"(syntax = "proto3";
    message M { int32 a = 1; string b = 2; repeated M c = 17; bool d = 300;
                oneof o { double e = 5; bytes f = 100000; } })");
  const Layout& layout = Layout::Of(schema["M"]);
  for (const Field& field : layout.fields()) {
    EXPECT_EQ(&layout.Guess(field.tag), &field) << field.descriptor->name();
  }
  // The head, a string, a list, the oneof's shared slot, an int and a bool.
  EXPECT_EQ(layout.size(), Arena::Aligned(16 + 12 + 8 + 12 + 4 + 1));
}

TEST(Layout, AVeryWideTypeHasASmallMessage) {
  std::string source = "syntax = 'proto3'; message M {";
  for (int i = 1; i < 5000; ++i)
    absl::StrAppend(&source, "string f", i, "=", i, ";");
  const test::Schema schema(source + "}");
  const Layout& layout = Layout::Of(schema["M"]);
  EXPECT_LE(layout.size(), Layout::kMaxSize);
  EXPECT_EQ(layout.Find(4999)->descriptor->name(), "f4999");
  EXPECT_EQ(layout.Find(5000), nullptr);
}

// The parser asks the budget for this much, so nothing may take more.
TEST(SparseMap, TakesNoMoreThanItsStatedCost) {
  std::string source = "syntax = 'proto3'; message M {";
  for (int i = 1; i < 2000; ++i) {
    absl::StrAppend(&source, "oneof o", i, "{ string f", i, "=", i, ";}");
  }
  const test::Schema schema(source + "}");
  const Layout& layout = Layout::Of(schema["M"]);
  Arena arena;
  Block& message = NewMessage(layout, arena);
  constexpr size_t kRedZones = 32;  // Of AddressSanitizer.
  for (auto field = layout.fields().rbegin(); field->indirect; ++field) {
    const size_t most = arena.used() + IndirectCost(message, *field);
    IndirectBlockFor(message, *field, arena);
    ASSERT_LE(arena.used(), most + kRedZones) << field->descriptor->name();
  }
}

TEST(Layout, NoTwoFieldsOverlapOutsideAOneof) {
  const auto& fields = Layout::Of(test::Sink2()).fields();
  for (const Field& a : fields) {
    for (const Field& b : fields) {
      if (&a == &b || a.page != b.page || (a.other_bits & b.bit) == 0) continue;
      const size_t size = a.is_map() ? 16 : a.is_list() ? 8 : a.value_size;
      ASSERT_NE(a.bit, b.bit);
      ASSERT_TRUE(b.offset < a.offset || b.offset >= a.offset + size);
    }
  }
}

}  // namespace
}  // namespace dynpb::internal
