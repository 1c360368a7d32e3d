#include "src/json/transcode/output_order.h"

#include <algorithm>
#include <bitset>
#include <cstring>
#include <type_traits>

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

// May read and write a whole chunk, however short the piece is.
inline char* CopyPiece(const char* from, size_t size, char* out) {
  if (size <= Chunk::kSize) {
    Chunk(from).CopyTo(out);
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

OutputOrder::~OutputOrder() {
  Memory& memory = *memory_;
  memory.entries.clear();
  if (memory.retention.ShouldFree(most_pieces_ * sizeof(Piece),
                                  memory.entries.capacity() * sizeof(Piece))) {
    memory = Memory();
  }
}

bool OutputOrder::Close(size_t first, uint64_t marks, uint64_t required_marks,
                        char* end) {
  if ((required_marks & ~marks) != 0) return false;
  const bool may_be_unordered =
      (marks & kDisorderMark) != 0 && count_ - first > 1;
  if (may_be_unordered && !SortMembers(first, end)) return false;
  count_ = first;
  return true;
}

// Copies the output from `offset` on to the spare buffer, and returns the copy.
const char* OutputOrder::SetAside(uint32_t offset, const char* end) {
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
bool OutputOrder::SortMembers(size_t first, char* end) {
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
  return true;
}

bool OutputOrder::SortManyMembers(size_t first, char* end) {
  std::vector<Piece>& pieces = memory_->entries;
  const size_t count_before = pieces.size();
  for (const Member& member : MembersFrom(first)) {
    pieces.push_back({{{}, member.rank}, member.offset, 0});
  }
  const bool sorted =
      SortPieces(absl::MakeSpan(pieces).subspan(count_before), end);
  DropPieces(count_before);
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
  std::vector<uint32_t>& table = memory_->table;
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
  const absl::Span<Piece> pieces(memory_->entries.data() + first,
                                 memory_->entries.size() - first);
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
  std::vector<Piece>& pieces = memory_->entries;
  most_pieces_ = std::max(most_pieces_, pieces.size());
  pieces.erase(pieces.begin() + static_cast<ptrdiff_t>(first), pieces.end());
}

}  // namespace dynpb::internal::json
