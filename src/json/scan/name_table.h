// Finds the field or the enum value that a JSON string names.

#ifndef DYNPB_SRC_JSON_SCAN_NAME_TABLE_H_
#define DYNPB_SRC_JSON_SCAN_NAME_TABLE_H_

#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

#include "src/base/unaligned.h"
#include "src/descriptor/name_map.h"

namespace dynpb::internal::json {

// A map from names to indexes, quicker than a general one for a parser's keys:
// a name's first and last bytes serve both to hash it and to compare it. That
// hash is weak, so a name that finds no place near its own goes to a map
// with a keyed hash, and no schema can make a search long.
class NameTable {
 public:
  static constexpr uint32_t kNotFound = UINT32_MAX;

  // `capacity` is the most names that will be added.
  explicit NameTable(size_t capacity);

  // Does nothing if `name` is there already. It must outlive the table.
  void Add(std::string_view name, uint32_t index);

  uint32_t Find(std::string_view name) const {
    const Ends ends = EndsOf(name);
    const Entry* entry = &entries_[PlaceOf(ends, name.size())];
    for (size_t i = 0; i < kMaxProbes; ++i, ++entry) {
      if (entry->Holds(name, ends) || entry->index == kNotFound) {
        return entry->index;
      }
    }
    return FindInOverflow(name);
  }

 private:
  static constexpr size_t kMaxProbes = 4;

  // With its size, these determine a name of up to 16 bytes.
  struct Ends {
    uint64_t head = 0;
    uint64_t tail = 0;
  };

  struct Entry {
    bool Holds(std::string_view name, Ends of_name) const {
      if (ends.head != of_name.head || ends.tail != of_name.tail ||
          size != name.size()) {
        return false;
      }
      for (size_t i = 8; i + 8 < size; i += 8) {
        if (Load<uint64_t>(text + i) != Load<uint64_t>(&name[i])) return false;
      }
      return true;
    }

    Ends ends;
    const char* text = nullptr;
    uint32_t size = 0;
    uint32_t index = kNotFound;
  };

  static Ends EndsOf(std::string_view name) {
    const char* text = name.data();
    const size_t size = name.size();
    if (size >= 8) {
      return {Load<uint64_t>(text), Load<uint64_t>(text + size - 8)};
    }
    if (size >= 4) {
      return {Load<uint32_t>(text), Load<uint32_t>(text + size - 4)};
    }
    if (size >= 2)
      return {Load<uint16_t>(text), Load<uint8_t>(text + size - 1)};
    return {size == 0 ? 0U : Load<uint8_t>(text), 0};
  }

  size_t PlaceOf(Ends ends, size_t size) const {
    return (ends.head * 0x9e3779b97f4a7c15 +
            (ends.tail + size) * 0xc2b2ae3d27d4eb4f) >>
           shift_;
  }

  uint32_t FindInOverflow(std::string_view name) const;

  std::vector<Entry> entries_;  // Longer than the hash's range, by the probes.
  int shift_;
  NameMap<uint32_t> overflow_;
};

}  // namespace dynpb::internal::json

#endif  // DYNPB_SRC_JSON_SCAN_NAME_TABLE_H_
