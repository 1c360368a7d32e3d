// `==` and the hash of a `Value`, which must agree.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string_view>

#include "absl/base/casts.h"
#include "absl/container/inlined_vector.h"
#include "dynpb/dynamic_message.h"
#include "src/base/keyed_hash.h"
#include "src/message/map_storage.h"
#include "src/message/slots.h"
#include "src/reflection/handle_access.h"
#include "src/reflection/read_value.h"

namespace dynpb {
namespace internal {
namespace {

// A sum over all values, each hashed with the way to it. So neither the order
// of a map nor that of the walk counts, and depth takes no stack.
class MessageHasher {
 public:
  uint64_t Run(const MessageView& root) {
    pending_.push_back(
        {&HandleAccess::layout(root), &HandleAccess::block(root), 0});
    while (!pending_.empty()) {
      const Message message = pending_.back();
      pending_.pop_back();
      sum_ += Join(message.way, hash_(UnknownFields(*message.block)));
      ForEachField(*message.layout, *message.block,
                   [&](const Field& field, const char* slot) {
                     const int number = field.descriptor->number();
                     AddField(field, slot,
                              Join(message.way, static_cast<uint64_t>(number)));
                     return true;
                   });
    }
    return sum_;
  }

 private:
  struct Message {
    const Layout* layout;
    const Block* block;
    uint64_t way;
  };

  uint64_t Join(uint64_t a, uint64_t b) const { return hash_(hash_(a) + b); }

  uint64_t OfScalar(const Field& field, const char* slot) const {
    return hash_(field.is_string() ? StringIn(slot)
                                   : std::string_view(slot, field.value_size));
  }

  void AddValue(const Field& field, const char* slot, uint64_t way) {
    if (field.is_message()) {
      pending_.push_back({&field.child(), &MessageIn(slot), way});
    } else {
      sum_ += Join(way, OfScalar(field, slot));
    }
  }

  void AddField(const Field& field, const char* slot, uint64_t way) {
    if (!field.is_repeated()) return AddValue(field, slot, way);
    const List& list = ListIn(slot);
    const size_t width = field.value_size;
    if (field.is_map()) {
      const Field& key = KeyField(field);
      const Field& value = ValueField(field);
      for (const Block* entry : list.elements<Block*>()) {
        AddValue(value, entry->at(value.offset),
                 Join(way, OfScalar(key, entry->at(key.offset))));
      }
    } else if (field.is_message() || field.is_string()) {
      for (size_t i = 0; i < list.size; ++i) {
        AddValue(field, list.at(i, width), Join(way, i));
      }
    } else {
      sum_ += Join(way, hash_({list.at(0, width), list.size * width}));
    }
  }

  const KeyedHash& hash_ = KeyedHash::ForProcess();
  absl::InlinedVector<Message, 16> pending_;
  uint64_t sum_ = 0;
};

bool IsFloating(Value::Kind kind) {
  return kind == Value::Kind::kFloat || kind == Value::Kind::kDouble;
}

bool SameEntries(const MapView& a, const MapView& b) {
  return a.size() == b.size() &&
         std::all_of(a.begin(), a.end(), [&b](const auto& entry) {
           const absl::StatusOr<Value> other = b.Get<Value>(entry.first);
           return other.ok() && *other == entry.second;
         });
}

}  // namespace
}  // namespace internal

bool Value::Equals(const Value& other) const {
  if (internal::IsInteger(kind()) && internal::IsInteger(other.kind())) {
    // The top bit is a sign in all kinds but one.
    return bits_ == other.bits_ &&
           (bits_ >> 63 == 0 ||
            (kind() == Kind::kUint64) == (other.kind() == Kind::kUint64));
  }
  if (internal::IsFloating(kind()) && internal::IsFloating(other.kind())) {
    return absl::bit_cast<uint64_t>(Read<double>()) ==
           absl::bit_cast<uint64_t>(other.Read<double>());
  }
  if (kind() != other.kind()) return false;
  switch (kind()) {
    case Kind::kString:
      return Read<std::string_view>() == other.Read<std::string_view>();
    case Kind::kMessage:
      return Read<MessageView>() == other.Read<MessageView>();
    case Kind::kList: {
      const auto a = Read<ListView>();
      const auto b = other.Read<ListView>();
      return std::equal(a.begin(), a.end(), b.begin(), b.end());
    }
    case Kind::kMap:
      return internal::SameEntries(Read<MapView>(), other.Read<MapView>());
    default:
      return bits_ == other.bits_;
  }
}

uint64_t Value::Hash() const {
  const internal::KeyedHash& hash = internal::KeyedHash::ForProcess();
  uint64_t state = 0;
  switch (kind()) {
    case Kind::kFloat:
    case Kind::kDouble:
      return hash(absl::bit_cast<uint64_t>(Read<double>()));
    case Kind::kString:
      return hash(Read<std::string_view>());
    case Kind::kMessage:
      return internal::MessageHasher().Run(Read<MessageView>());
    case Kind::kList:
      for (const Value element : Read<ListView>()) {
        state = hash(hash(state) + element.Hash());
      }
      return state;
    case Kind::kMap:
      for (const auto [key, value] : Read<MapView>()) {
        state += hash(hash(key.Hash()) + value.Hash());
      }
      return state;
    default:
      return hash(bits_);
  }
}

}  // namespace dynpb
