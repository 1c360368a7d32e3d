// The value of a field, of a list's element, or of a map's key or entry.
//
//   for (auto [field, value] : order.fields()) {
//     if (value.kind() == dynpb::Value::Kind::kString) {
//       Log(field.name(), *value.As<std::string_view>());
//     }
//   }
//
//   Field type                       C++ type
//   -------------------------------  --------------------------------
//   bool, float, double              the same
//   int32, sint32, sfixed32, enum    int32_t
//   int64, sint64, sfixed64          int64_t
//   uint32, fixed32                  uint32_t
//   uint64, fixed64                  uint64_t
//   string, bytes                    std::string_view or std::string
//   message, group                   MessageView
//   repeated, map                    ListView, MapView
//
// A value is read as its own C++ type, or as a wider one of the same family
// that holds all its values: an `int32` as `int64_t`, a `float` as `double`.
//
// A setter is more lenient. It takes any integer that is in the field's range,
// an integer or a `double` for either floating type, and a number or a name for
// an enum.

#ifndef DYNPB_VALUE_H_
#define DYNPB_VALUE_H_

#include <cstdint>
#include <string>
#include <string_view>
#include <type_traits>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "dynpb/internal/block.h"

namespace dynpb {

class ListView;
class MapView;
class MessageView;
class Value;

namespace internal {
template <typename T, typename... Options>
inline constexpr bool kIsOneOf = (std::is_same_v<T, Options> || ...);

template <typename T>
inline constexpr bool kIsReadable =
    kIsOneOf<T, bool, int32_t, int64_t, uint32_t, uint64_t, float, double,
             std::string_view, std::string, MessageView, ListView, MapView,
             Value>;
}  // namespace internal

// Cheap to copy. Like a `string_view`, it owns nothing: a string or a view in
// it is valid as long as what it was made from.
class Value {
 public:
  enum class Kind : uint8_t {
    kBool,
    kInt32,
    kInt64,
    kUint32,
    kUint64,
    kFloat,
    kDouble,
    kString,
    kMessage,
    kList,
    kMap,
  };

  // NOLINTBEGIN(google-explicit-constructor)
  // Any integer type, and `bool`. No pointer is ever taken for a `bool`.
  template <typename T, std::enable_if_t<std::is_integral_v<T>, int> = 0>
  Value(T value) : kind_(KindOf<T>()), bits_(static_cast<uint64_t>(+value)) {
    static_assert(sizeof(T) <= sizeof(uint64_t));
  }
  Value(float value) : kind_(Kind::kFloat), float_(value) {}
  Value(double value) : kind_(Kind::kDouble), double_(value) {}
  Value(std::string_view value)
      : kind_(Kind::kString), data_(value.data()), bits_(value.size()) {}
  Value(const std::string& value) : Value(std::string_view{value}) {}
  Value(const char* value)
      : Value(std::string_view(value == nullptr ? "" : value)) {}
  Value(const MessageView& value);
  Value(const ListView& value);
  Value(const MapView& value);
  // NOLINTEND(google-explicit-constructor)

  Kind kind() const { return kind_; }

  // Returns `InvalidArgument` if the table above doesn't allow `T`.
  template <typename T>
  absl::StatusOr<T> As() const {
    static_assert(internal::kIsReadable<T>, "see the types in dynpb/value.h");
    if constexpr (std::is_same_v<T, Value>) {
      return *this;
    } else {
      if (!Holds<T>()) return CannotRead(KindOf<T>());
      return Read<T>();
    }
  }

 private:
  friend class MessageView;
  friend struct internal::HandleAccess;

  template <typename T>
  static constexpr Kind KindOf() {
    if constexpr (std::is_integral_v<T>) {
      if (std::is_same_v<T, bool>) return Kind::kBool;
      if (sizeof(T) > 4)
        return std::is_signed_v<T> ? Kind::kInt64 : Kind::kUint64;
      return std::is_signed_v<T> ? Kind::kInt32 : Kind::kUint32;
    }
    if (std::is_same_v<T, float>) return Kind::kFloat;
    if (std::is_same_v<T, double>) return Kind::kDouble;
    if (std::is_same_v<T, MessageView>) return Kind::kMessage;
    if (std::is_same_v<T, ListView>) return Kind::kList;
    return std::is_same_v<T, MapView> ? Kind::kMap : Kind::kString;
  }

  template <typename T>
  bool Holds() const {
    return kind_ == KindOf<T>() ||
           (kind_ == Kind::kInt32 && std::is_same_v<T, int64_t>) ||
           (kind_ == Kind::kUint32 &&
            internal::kIsOneOf<T, int64_t, uint64_t>) ||
           (kind_ == Kind::kFloat && std::is_same_v<T, double>);
  }

  // `Holds<T>()` is true.
  template <typename T>
  T Read() const {
    if constexpr (std::is_integral_v<T>) {
      return static_cast<T>(bits_);
    } else if constexpr (std::is_floating_point_v<T>) {
      return kind_ == Kind::kFloat ? T{float_} : static_cast<T>(double_);
    } else if constexpr (std::is_same_v<T, MessageView>) {
      return T(layout_, static_cast<const internal::Block*>(data_));
    } else if constexpr (internal::kIsOneOf<T, ListView, MapView>) {
      return T(field_, static_cast<const internal::Block*>(data_));
    } else {
      return T(std::string_view(static_cast<const char*>(data_), bits_));
    }
  }

  absl::Status CannotRead(Kind wanted) const;

  Kind kind_;
  const void* data_ = nullptr;  // A string's bytes, or a view's message.
  union {
    uint64_t bits_;  // An integer, sign-extended, or a string's size.
    float float_;
    double double_;
    const internal::Layout* layout_;
    const internal::Field* field_;
  };
};

}  // namespace dynpb

#endif  // DYNPB_VALUE_H_
