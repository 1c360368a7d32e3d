// Random edits through old handles, with arguments from the message itself.

#include <cstdint>
#include <string>
#include <vector>

#include "dynpb/dynamic_message.h"
#include "gtest/gtest.h"
#include "tests/support/literals.h"
#include "tests/support/random.h"
#include "tests/support/random_fields.h"
#include "tests/support/status.h"

namespace dynpb::test {
namespace {

// Keeps every handle and value that it has ever seen, and never replaces the
// outermost message's contents, so all of them stay valid.
class Editor {
 public:
  Editor(DynamicMessage& root, Random& random)
      : random_(random), messages_{&root} {}

  void Look() {
    for (const auto& [field, value] : random_.Pick(messages_).fields()) {
      values_.push_back(value);
      if (const auto list = value.As<ListView>(); list.ok()) {
        values_.push_back(*list->begin());
      } else if (const auto map = value.As<MapView>(); map.ok()) {
        const auto [key, mapped] = *map->begin();
        values_.insert(values_.end(), {key, mapped});
      }
    }
  }

  absl::Status Edit() {
    if (!lists_.empty() && random_.OneIn(4)) return Edit(random_.Pick(lists_));
    if (!maps_.empty() && random_.OneIn(4)) return Edit(random_.Pick(maps_));
    const size_t index = random_.Below(messages_.size());
    const MessageRef message = messages_[index];
    const auto fields = RandomFields(random_).Some(message.descriptor(), 0);
    if (!fields.empty() && !random_.OneIn(4)) {
      return Edit(message, *random_.Pick(fields));
    }
    if (random_.OneIn(2)) return message.MergeFrom(random_.Pick(messages_));
    const std::string bytes = RandomEncoding(message.descriptor(), random_);
    return index != 0 && random_.OneIn(2) ? message.ParseFromString(bytes)
                                          : message.MergeFromString(bytes);
  }

 private:
  template <typename Handle>
  static absl::Status Keep(const absl::StatusOr<Handle>& handle,
                           std::vector<Handle>& kept) {
    if (handle.ok()) kept.push_back(*handle);
    return handle.status();
  }

  Value AnyValue() {
    return random_.OneIn(4) ? Value(random_.Pick(messages_))
                            : random_.Pick(values_);
  }

  absl::Status Edit(MessageRef message, const FieldDescriptor& field) {
    if (random_.OneIn(5)) return message.ClearField(field);
    if (random_.OneIn(2)) return message.Set(field, AnyValue());
    if (field.is_map()) return Keep(message.MutableMap(field), maps_);
    if (field.is_repeated()) return Keep(message.MutableList(field), lists_);
    return Keep(message.Mutable(field), messages_);
  }

  absl::Status Edit(ListRef list) {
    const size_t index = random_.Below(list.size() + 1);
    if (random_.OneIn(5)) return list.Erase(index);
    if (random_.OneIn(4)) return list.Set(index, AnyValue());
    if (random_.OneIn(3)) return list.Append(AnyValue());
    return Keep(random_.OneIn(2) ? list.AppendMessage() : list.Mutable(index),
                messages_);
  }

  absl::Status Edit(MapRef map) {
    const Value key =
        map.empty() || random_.OneIn(2) ? AnyValue() : (*map.begin()).first;
    if (random_.OneIn(3)) return map.Erase(key);
    if (random_.OneIn(2)) return map.Set(key, AnyValue());
    return Keep(map.Mutable(key), messages_);
  }

  Random& random_;
  std::vector<MessageRef> messages_;
  std::vector<ListRef> lists_;
  std::vector<MapRef> maps_;
  std::vector<Value> values_ = {0, -1, true, 1.5, "", "\xff"};
};

TEST(Misuse, RandomEditsKeepAMessageValidAndFailedOnesChangeNothing) {
  constexpr size_t kEnoughBytes = 20000;  // Merging with itself doubles it.
  for (uint64_t seed = 0; seed < 40; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Schema schema(RandomSchema(random));
    DynamicMessage root = RandomMessage(schema["Root"], random);
    Editor editor(root, random);
    std::string bytes = ToBytes(root);
    for (int step = 0; step < 150 && bytes.size() < kEnoughBytes; ++step) {
      editor.Look();
      if (!editor.Edit().ok()) {
        ASSERT_EQ(ToBytes(root), bytes);
      }
      bytes = ToBytes(root);
      ASSERT_EQ(root.ByteSize(), bytes.size());
      DynamicMessage parsed(root.descriptor());
      ASSERT_OK(parsed.ParseFromString(bytes));
      ASSERT_EQ(parsed, root);
    }
  }
}

}  // namespace
}  // namespace dynpb::test
