#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <string>
#include <type_traits>

#include "dynpb/wire.h"
#include "src/message/type_traits.h"
#include "tests/support/must.h"
#include "tests/support/random.h"
#include "tests/support/random_fields.h"

namespace dynpb::test {
namespace {

bool IsOfWellKnownType(const FieldDescriptor& field) {
  const MessageDescriptor* type = field.message_type();
  if (field.is_map()) type = type->fields()[1].message_type();
  return type != nullptr && type->file().package() == "google.protobuf";
}

class MessageFiller {
 public:
  MessageFiller(Random& random, const RandomMessageOptions& options)
      : random_(random), options_(options), fields_(random) {}

  void Fill(MessageRef message, int depth) {
    const MessageDescriptor& type = message.descriptor();
    for (const FieldDescriptor& field : type.fields()) {
      if (field.is_required()) FillField(message, field, depth);
    }
    for (const FieldDescriptor* field : fields_.Some(type, depth)) {
      if (options_.well_known_types || !IsOfWellKnownType(*field)) {
        FillField(message, *field, depth);
      }
    }
    if (options_.unknown_fields && random_.OneIn(4)) {
      Must(message.SetUnknownFields(fields_.UnknownRecord(type)));
    }
  }

 private:
  void FillField(MessageRef message, const FieldDescriptor& field, int depth) {
    const bool is_message = field.message_type() != nullptr;
    if (field.is_map()) {
      FillMap(ValueOf(message.MutableMap(field)), depth);
    } else if (field.is_repeated()) {
      const ListRef list = ValueOf(message.MutableList(field));
      for (size_t left = fields_.Count(field); left > 0; --left) {
        is_message ? Fill(ValueOf(list.AppendMessage()), depth + 1)
                   : Must(list.Append(Scalar(field, &value_)));
      }
    } else if (is_message) {
      Fill(ValueOf(message.Mutable(field)), depth + 1);
    } else {
      Must(message.Set(field, Scalar(field, &value_)));
    }
  }

  void FillMap(MapRef map, int depth) {
    const auto parts = map.field().message_type()->fields();
    for (size_t left = fields_.Count(parts[1]); left > 0; --left) {
      const Value key = Scalar(parts[0], &key_);
      parts[1].message_type() != nullptr
          ? Fill(ValueOf(map.Mutable(key)), depth + 2)
          : Must(map.Set(key, Scalar(parts[1], &value_)));
    }
  }

  template <typename T>
  T Real(T of_any_bits) {
    using Range = std::numeric_limits<T>;
    constexpr T kEdges[] = {0,
                            -T{0},
                            Range::min(),
                            Range::denorm_min(),
                            Range::max(),
                            Range::lowest(),
                            Range::infinity(),
                            -Range::infinity(),
                            Range::quiet_NaN(),
                            -Range::quiet_NaN()};
    if (random_.OneIn(3)) return static_cast<T>(random_.Below(20000)) / 100;
    const T value = random_.OneIn(3) ? random_.Pick(kEdges) : of_any_bits;
    return std::isnan(value) && !options_.odd_nans ? Range::quiet_NaN() : value;
  }

  // A string is kept in `storage`.
  Value Scalar(const FieldDescriptor& field, std::string* storage) {
    const EnumDescriptor* names = field.enum_type();
    if (names != nullptr && (names->is_closed() || !random_.OneIn(4))) {
      return random_.Pick(names->values()).number();
    }
    return internal::VisitType(field.type(), [&](auto traits) -> Value {
      using Type = typename decltype(traits)::Type;
      if constexpr (std::is_floating_point_v<Type>) {
        return Real<Type>(traits.Decode(random_.Bits()));
      } else if constexpr (std::is_arithmetic_v<Type>) {
        return static_cast<Type>(random_.Integer());
      } else {
        const bool any_bytes = field.type() == FieldType::kBytes ||
                               (options_.invalid_utf8 &&
                                !field.validates_utf8() && random_.OneIn(4));
        return *storage = any_bytes ? random_.Bytes() : random_.Utf8();
      }
    });
  }

  Random& random_;
  const RandomMessageOptions& options_;
  RandomFields fields_;
  std::string key_;
  std::string value_;
};

}  // namespace

DynamicMessage RandomMessage(const MessageDescriptor& type, Random& random,
                             const RandomMessageOptions& options) {
  DynamicMessage message(type);
  MessageFiller(random, options).Fill(&message, 0);
  return message;
}

}  // namespace dynpb::test
