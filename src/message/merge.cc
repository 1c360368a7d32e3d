#include "src/message/merge.h"

#include <cstring>
#include <string_view>

#include "absl/container/inlined_vector.h"
#include "src/message/cell.h"
#include "src/message/map_storage.h"
#include "src/message/slots.h"

namespace dynpb::internal {
namespace {

class Merger {
 public:
  explicit Merger(Arena& arena) : arena_(arena) {}

  bool Run(const Layout& layout, const Block& from, Block& to) {
    bool ok = MergeFields(layout, from, to);
    while (ok && !postponed_.empty()) {
      const Job job = postponed_.back();
      postponed_.pop_back();
      ok = MergeFields(*job.layout, *job.from, *job.to);
    }
    return ok;
  }

 private:
  struct Job {
    const Layout* layout;
    const Block* from;
    Block* to;
  };

  // Recursion is quickest, so only what lies deeper than this is postponed.
  static constexpr int kMaxRecursion = 32;

  bool MergeFields(const Layout& layout, const Block& from, Block& to) {
    return AppendUnknownFields(to, UnknownFields(from), arena_) &&
           ForEachField(layout, from, [&](const Field& field, const char* at) {
             if (field.is_map()) return MergeMap(field, ListIn(at), to);
             if (field.is_list()) return MergeList(field, ListIn(at), to);
             return MergeSingular(field, at, to);
           });
  }

  bool Descend(const Layout& layout, const Block& from, Block& to) {
    if (recursion_ == kMaxRecursion) {
      postponed_.push_back({&layout, &from, &to});
      return true;
    }
    ++recursion_;
    const bool ok = MergeFields(layout, from, to);
    --recursion_;
    return ok;
  }

  // Fills the slot that `claim()` returns with a copy of the value in `from`
  // that shares nothing with it. What may throw comes before or after both.
  template <typename ClaimSlot>
  bool CopyDeeply(const Field& field, const char* from, ClaimSlot claim) {
    if (field.is_message()) {
      Block& copy = NewMessage(field.child(), arena_);
      Store(claim(), &copy);
      return Descend(field.child(), MessageIn(from), copy);
    }
    if (field.is_string()) {
      const std::string_view copy = arena_.Copy(StringIn(from));
      Store(claim(), StoredString::Of(copy));
    } else {
      CopyValue(field, from, claim());
    }
    return true;
  }

  bool MergeSingular(const Field& field, const char* from, Block& to) {
    if (field.is_message()) {
      return Descend(field.child(), MessageIn(from),
                     MutableMessage(to, field, arena_));
    }
    return CopyDeeply(
        field, from, [&] { return Claim(BlockFor(to, field, arena_), field); });
  }

  bool MergeList(const Field& field, const List& from, Block& to) {
    Block& block = BlockFor(to, field, arena_);
    List* list = ReserveList(block, field, from.size, arena_);
    if (list == nullptr) return false;
    const size_t size = field.value_size;
    if (!field.is_message() && !field.is_string()) {
      std::memcpy(list->at(list->size, size), from.at(0, size),
                  from.size * size);
      list->size += from.size;
      return true;
    }
    if (list->size == 0) block.present &= ~field.bit;
    const auto append = [&] {
      block.present |= field.bit;
      return list->at(list->size++, size);
    };
    for (size_t i = 0; i < from.size; ++i) {
      if (!CopyDeeply(field, from.at(i, size), append)) return false;
    }
    return true;
  }

  bool MergeMap(const Field& field, const List& from, Block& to) {
    for (const Block* entry : from.elements<Block*>()) {
      Block& copy = NewMessage(field.child(), arena_);
      for (const Field& part : field.child().fields()) {
        const auto claim = [&] { return Claim(copy, part); };
        if (!CopyDeeply(part, entry->at(part.offset), claim)) return false;
      }
      if (PutEntry(to, field, copy, arena_) == Put::kFull) return false;
    }
    return true;
  }

  Arena& arena_;
  int recursion_ = 0;
  absl::InlinedVector<Job, 8> postponed_;
};

}  // namespace

bool Merge(const Layout& layout, const Block& from, Block& to, Arena& arena) {
  return Merger(arena).Run(layout, from, to);
}

void CopyInto(const Layout& layout, const Block& from, Block& to,
              Arena& arena) {
  // It cannot fail: no list grows longer than the one that it copies.
  Merger(arena).Run(layout, from, to);
}

Block& Clone(const Layout& layout, const Block& from, Arena& arena) {
  Block& copy = NewMessage(layout, arena);
  CopyInto(layout, from, copy, arena);
  return copy;
}

}  // namespace dynpb::internal
