#include "src/json/transcode/output_order.h"

#include <algorithm>
#include <bitset>
#include <cstring>
#include <type_traits>
#include <utility>

#include "absl/container/inlined_vector.h"
#include "absl/numeric/bits.h"
#include "src/base/keyed_hash.h"
#include "src/base/unaligned.h"
#include "src/codec/take.h"
#include "src/json/scan/chunk.h"
#include "src/message/type_traits.h"

namespace dynpb::internal::json {
namespace {

constexpr uint64_t kSignBit = uint64_t{1} << 63;

bool operator==(const MapKey& a, const MapKey& b) {
  return a.number == b.number && a.text == b.text;
}
bool operator<(const MapKey& a, const MapKey& b) {
  return a.number != b.number ? a.number < b.number : a.text < b.text;
}

bool IsSigned(FieldType type) {
  return VisitType(type, [](auto traits) {
    return std::is_signed_v<typename decltype(traits)::Type>;
  });
}

// Equal keys have equal results, and most others in one map do not.
uint64_t Fingerprint(const MapKey& key) {
  const size_t size = key.text.size();
  uint64_t bits = key.number + size;
  if (size > 0) {
    for (const size_t i : {size_t{0}, size / 2, size - 1}) {
      bits = bits << 8 | static_cast<uint8_t>(key.text[i]);
    }
  }
  return bits * 0x9e3779b97f4a7c15;
}

// May read and write two chunks, however short the piece is. Sizes have no
// pattern, so that costs less than `memcpy`'s branches on them.
inline char* CopyPiece(const char* from, size_t size, char* out) {
  if (size <= 2 * Chunk::kSize) {
    Chunk(from).CopyTo(out);
    Chunk(from + Chunk::kSize).CopyTo(out + Chunk::kSize);
  } else {
    std::memcpy(out, from, size);
  }
  return out + size;
}

}  // namespace

MapKey MapKey::Of(FieldType type, std::string_view value) {
  const char* p = value.data();
  const char* end = p + value.size();
  MapKey key;
  if (type == FieldType::kString) {
    TakePayload(p, end, key.text);
    return key;
  }
  VisitType(type, [&](auto traits) {
    using Type = typename decltype(traits)::Type;
    if constexpr (std::is_integral_v<Type>) {
      Type number = {};
      TakeNumber<decltype(traits)>(p, end, number);
      key.number = static_cast<uint64_t>(number);
    }
  });
  return key;
}

void OutputOrder::FinishMemory() {
  memory().entries.clear();
  if (memory().retention.ShouldFree(
          most_pieces_ * sizeof(Piece),
          memory().entries.capacity() * sizeof(Piece))) {
    memory() = Memory();
  }
}

bool OutputOrder::Close(size_t first, uint64_t marks, char* end) {
  const size_t count = count_ - first;
  if ((marks & kDisorderMark) != 0 && count > 1 &&
      !(count == 2 && SwapIfShort(members_[first], members_[first + 1], end))) {
    return SortMembers(first, end);
  }
  count_ = first;
  return true;
}

// Messages of two short fields are common, and fit in registers.
inline bool OutputOrder::SwapIfShort(Member first, Member second,
                                     char* end) const {
  const size_t first_size = second.offset - first.offset;
  const size_t second_size = OffsetOf(end) - second.offset;
  if (first.rank <= second.rank ||
      (first_size | second_size) >= 2 * Chunk::kSize)
    return false;
  char* out = end - second_size - first_size;
  const Chunk first_head(out);
  const Chunk first_tail(out + Chunk::kSize);
  const Chunk second_head(out + first_size);
  const Chunk second_tail(out + first_size + Chunk::kSize);
  second_head.CopyTo(out);
  second_tail.CopyTo(out + Chunk::kSize);
  first_head.CopyTo(out + second_size);
  first_tail.CopyTo(out + second_size + Chunk::kSize);
  return true;
}

// Copies the output from `offset` on to the spare buffer, and returns the copy.
ABSL_ATTRIBUTE_ALWAYS_INLINE inline const char* OutputOrder::SetAside(
    uint32_t offset, const char* end) {
  if (output_.too_large(end)) return nullptr;
  const std::string_view all = output_.text(end);
  const size_t size = all.size() - offset;
  if (!bounds_.Revisit(size, all.size())) return nullptr;
  char* copy = spare_.Room(size);
  CopyPiece(all.data() + offset, size, copy);
  return copy;
}

// Where the ranks are small they are sorted as the bits of a word, which takes
// no branch that depends on their order.
ABSL_ATTRIBUTE_NOINLINE bool OutputOrder::SortMembers(size_t first, char* end) {
  constexpr uint32_t kBits = 64;
  const Member* by_rank[kBits];
  uint64_t ranks = 0;
  uint64_t repeats = 0;
  for (const Member& member : MembersFrom(first)) {
    if (member.rank >= kBits) return SortManyMembers(first, end);
    const uint64_t bit = uint64_t{1} << member.rank;
    repeats |= ranks & bit;
    ranks |= bit;
    by_rank[member.rank] = &member;
  }
  const uint32_t start = members_[first].offset;
  const char* copy = repeats == 0 ? SetAside(start, end) : nullptr;
  if (copy == nullptr) return false;
  members_[count_].offset = OffsetOf(end);
  for (char* out = end - (OffsetOf(end) - start); ranks != 0;
       ranks &= ranks - 1) {
    const Member* member = by_rank[absl::countr_zero(ranks)];
    out = CopyPiece(copy + (member->offset - start),
                    member[1].offset - member->offset, out);
  }
  count_ = first;
  return true;
}

// Writers that stream, as those of vector tiles do, take turns between lists.
char* OutputOrder::CloseJoiningLists(size_t first, const TypePlan& type,
                                     bool use_proto_names, char* end) {
  // The members of each rank, as a chain of indexes.
  constexpr uint16_t kNone = UINT16_MAX;
  absl::InlinedVector<uint16_t, 256> heads(type.field_count(), kNone);
  std::array<uint16_t, kMostMembers> next;
  for (size_t i = count_; i-- > first;) {
    next[i] = std::exchange(heads[members_[i].rank], static_cast<uint16_t>(i));
  }
  const uint32_t start = members_[first].offset;
  const char* copy = SetAside(start, end);
  if (copy == nullptr) return nullptr;
  members_[count_].offset = OffsetOf(end);
  char* out = end - (OffsetOf(end) - start);
  for (size_t rank = 0; rank < heads.size(); ++rank) {
    for (size_t i = heads[rank]; i != kNone; i = next[i]) {
      const FieldPlan& field = type.fields(use_proto_names)[rank];
      std::string_view text(copy + (members_[i].offset - start),
                            members_[i + 1].offset - members_[i].offset);
      if (heads[rank] != i || next[i] != kNone) {
        const size_t key_and_opener = field.key_size + size_t{1};
        if (!field.field->is_list() || field.key_size == FieldPlan::kOddKey ||
            text.size() <= key_and_opener + std::strlen("],")) {
          return nullptr;
        }
        if (heads[rank] != i) {  // A comma replaces the last piece's "],".
          --out;
          out[-1] = ',';
          text.remove_prefix(key_and_opener);
        }
      }
      out = CopyPiece(text.data(), text.size(), out);
    }
  }
  count_ = first;
  return out;
}

bool OutputOrder::SortManyMembers(size_t first, char* end) {
  std::vector<Piece>& pieces = BorrowMemory().entries;
  const size_t count_before = pieces.size();
  for (const Member& member : MembersFrom(first)) {
    pieces.push_back({{{}, member.rank}, member.offset, 0});
  }
  const bool sorted =
      SortPieces(absl::MakeSpan(pieces).subspan(count_before), end);
  DropPieces(count_before);
  if (sorted) count_ = first;
  return sorted;
}

bool OutputOrder::SortPieces(absl::Span<Piece> pieces, char* end) {
  const auto is_in_order = [&] {
    return std::adjacent_find(pieces.begin(), pieces.end(),
                              [](const Piece& a, const Piece& b) {
                                return !(a.key < b.key);
                              }) == pieces.end();
  };
  if (is_in_order()) return true;
  uint32_t start = OffsetOf(end);
  for (auto piece = pieces.rbegin(); piece != pieces.rend(); ++piece) {
    piece->size = start - piece->offset;
    start = piece->offset;
  }
  std::sort(pieces.begin(), pieces.end(),
            [](const Piece& a, const Piece& b) { return a.key < b.key; });
  const char* copy = is_in_order() ? SetAside(start, end) : nullptr;
  if (copy == nullptr) return false;
  char* out = end - (OffsetOf(end) - start);
  for (const Piece& piece : pieces) {
    out = CopyPiece(copy + (piece.offset - start), piece.size, out);
  }
  return true;
}

bool OutputOrder::AreDistinct(absl::Span<const Piece> pieces) {
  constexpr int kFilterBits = 10;
  std::bitset<size_t{1} << kFilterBits> filter;
  const auto has_new_fingerprint = [&](const Piece& piece) {
    const size_t bit = Fingerprint(piece.key) >> (64 - kFilterBits);
    const bool is_new = !filter[bit];
    filter[bit] = true;
    return is_new;
  };
  if (std::all_of(pieces.begin(), pieces.end(), has_new_fingerprint)) {
    return true;
  }

  // Abseil's table would allocate for each large map.
  constexpr uint32_t kEmpty = UINT32_MAX;
  std::vector<uint32_t>& table = memory().table;
  table.assign(absl::bit_ceil(2 * pieces.size()), kEmpty);
  const size_t mask = table.size() - 1;
  const KeyedHash& hash = KeyedHash::ForProcess();
  for (uint32_t i = 0; i < pieces.size(); ++i) {
    const MapKey& key = pieces[i].key;
    size_t place = key.text.empty() ? hash(key.number) : hash(key.text);
    for (; table[place & mask] != kEmpty; ++place) {
      if (pieces[table[place & mask]].key == key) return false;
    }
    table[place & mask] = i;
  }
  return true;
}

bool OutputOrder::CloseMap(size_t first, FieldType key_type, Entries order,
                           char* end) {
  const absl::Span<Piece> pieces(memory().entries.data() + first,
                                 memory().entries.size() - first);
  bool ok = true;
  if (pieces.size() > 1 && order == Entries::kAsGiven) {
    ok = AreDistinct(pieces);
  } else if (pieces.size() > 1) {
    // Flipping the sign bit orders signed numbers as unsigned ones.
    if (IsSigned(key_type)) {
      for (Piece& piece : pieces) piece.key.number ^= kSignBit;
    }
    ok = SortPieces(pieces, end);
  }
  DropPieces(first);
  return ok;
}

void OutputOrder::DropPieces(size_t first) {
  std::vector<Piece>& pieces = memory().entries;
  most_pieces_ = std::max(most_pieces_, pieces.size());
  pieces.erase(pieces.begin() + static_cast<ptrdiff_t>(first), pieces.end());
}

}  // namespace dynpb::internal::json
