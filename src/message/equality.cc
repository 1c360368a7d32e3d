#include "src/message/equality.h"

#include <cstring>

#include "absl/container/inlined_vector.h"
#include "src/message/map_storage.h"
#include "src/message/slots.h"

namespace dynpb::internal {
namespace {

int CountFields(const Layout& layout, const Block& message) {
  if (!HasPages(message)) return absl::popcount(message.present);
  int count = 0;
  for (const FieldSet& set : SortedFields(layout, message)) {
    count += absl::popcount(set.bits);
  }
  return count;
}

class Comparison {
 public:
  bool Run(const Layout& layout, const Block& a, const Block& b) {
    bool equal = SameFields(layout, a, b);
    while (equal && !pending_.empty()) {
      const Pair pair = pending_.back();
      pending_.pop_back();
      equal = SameFields(*pair.layout, *pair.a, *pair.b);
    }
    return equal;
  }

 private:
  struct Pair {
    const Layout* layout;
    const Block* a;
    const Block* b;
  };

  // Each of these takes submessages as the same, and leaves them in `pending_`.
  bool SameFields(const Layout& layout, const Block& a, const Block& b) {
    return UnknownFields(a) == UnknownFields(b) &&
           CountFields(layout, a) == CountFields(layout, b) &&
           ForEachField(layout, a, [&](const Field& field, const char* in_a) {
             const char* in_b = FindSlot(b, field);
             if (in_b == nullptr) return false;
             if (!field.is_repeated()) return SameValue(field, in_a, in_b);
             if (ListIn(in_a).size != ListIn(in_b).size) return false;
             return field.is_map()
                        ? SameEntries(field, ListIn(in_a), b)
                        : SameElements(field, ListIn(in_a), ListIn(in_b));
           });
  }

  bool SameValue(const Field& field, const char* a, const char* b) {
    if (field.is_message()) {
      pending_.push_back({&field.child(), &MessageIn(a), &MessageIn(b)});
      return true;
    }
    return field.is_string() ? StringIn(a) == StringIn(b)
                             : std::memcmp(a, b, field.value_size) == 0;
  }

  bool SameElements(const Field& field, const List& a, const List& b) {
    const size_t size = field.value_size;
    if (!field.is_message() && !field.is_string()) {
      return std::memcmp(a.at(0, size), b.at(0, size), a.size * size) == 0;
    }
    for (size_t i = 0; i < a.size; ++i) {
      if (!SameValue(field, a.at(i, size), b.at(i, size))) return false;
    }
    return true;
  }

  bool SameEntries(const Field& map, const List& entries, const Block& b) {
    const Field& value = ValueField(map);
    for (const Block* entry : entries.elements<Block*>()) {
      const Block* other = FindEntry(b, map, entry->at(KeyField(map).offset));
      if (other == nullptr ||
          !SameValue(value, entry->at(value.offset), other->at(value.offset))) {
        return false;
      }
    }
    return true;
  }

  absl::InlinedVector<Pair, 16> pending_;
};

}  // namespace

bool Equal(const Layout& layout, const Block& a, const Block& b) {
  return &a == &b || Comparison().Run(layout, a, b);
}

}  // namespace dynpb::internal
