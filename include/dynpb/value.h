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
// an integer or a `double` for either floating type, and a number, a name or an
// `EnumValueDescriptor` for an enum.

#ifndef DYNPB_VALUE_H_
#define DYNPB_VALUE_H_

#include <cstddef>
#include <cstdint>
#include <iosfwd>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>

#include "absl/base/casts.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "dynpb/descriptor.h"
#include "dynpb/internal/block.h"
#include "dynpb/view_or.h"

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

// `status`, which is an error. A compiler that knows this can keep the
// `StatusOr` that is made of it in registers.
inline absl::Status NotOk(absl::Status status) {
  if (status.ok()) __builtin_unreachable();
  return status;
}

// `pointer`, computed here and now. Left alone, g++ moves that work behind a
// branch, or packs two pointers into a vector that it then reads from memory.
template <typename T>
T* InRegister(T* pointer) {
  asm volatile("" : "+r"(pointer));
  return pointer;
}
}  // namespace internal

// Cheap to copy. Like a `string_view`, it owns nothing: a string or a view in
// it is valid as long as what it was made from.
class Value {
 public:
  using Kind = ValueKind;

  // NOLINTBEGIN(google-explicit-constructor)
  // Any integer type, and `bool`. No pointer is ever taken for a `bool`.
  template <typename T, std::enable_if_t<std::is_integral_v<T>, int> = 0>
  Value(T value)
      : tag_(TagOf(KindOf<T>())), bits_(static_cast<uint64_t>(+value)) {
    static_assert(sizeof(T) <= sizeof(uint64_t));
  }
  Value(float value)
      : tag_(TagOf(Kind::kFloat)), bits_(absl::bit_cast<uint32_t>(value)) {}
  Value(double value)
      : tag_(TagOf(Kind::kDouble)), bits_(absl::bit_cast<uint64_t>(value)) {}
  Value(std::string_view value)
      : tag_(TagOf(Kind::kString)), data_(value.data()), bits_(value.size()) {}
  Value(const std::string& value) : Value(std::string_view{value}) {}
  Value(const char* value)
      : Value(std::string_view(value == nullptr ? "" : value)) {}
  Value(const MessageView& value);
  Value(const ListView& value);
  Value(const MapView& value);
  // The value's number. A setter takes it only for a field of its own enum, and
  // refuses the null that a failed `FindValue` returns.
  Value(const EnumValueDescriptor& value) : Value(&value) {}
  template <typename T,
            std::enable_if_t<std::is_same_v<T, EnumValueDescriptor>, int> = 0>
  Value(const T* value) : Value(value == nullptr ? 0 : value->number()) {
    tag_ |= kIsEnumDescriptor;
    data_ = value == nullptr ? nullptr : &value->type();
  }
  // NOLINTEND(google-explicit-constructor)

  Kind kind() const { return static_cast<Kind>(tag_); }

  // Returns `InvalidArgument` if the table above doesn't allow `T`.
  template <typename T>
  absl::StatusOr<T> As() const {
    static_assert(internal::kIsReadable<T>, "see the types in dynpb/value.h");
    if (!Holds<T>()) return internal::NotOk(CannotRead(kind(), KindOf<T>()));
    return Read<T>();
  }
  // The same as `As`, but safe in a range-for: see view_or.h.
  ViewOr<ListView> AsList() const;
  ViewOr<MapView> AsMap() const;

  // For a value that was read from an enum field: its descriptor, which has its
  // name. Null for any other value, and for a number that the enum lacks.
  const EnumValueDescriptor* enum_value() const;

  // Returns `visitor(x)`, where `x` has the value's own C++ type: for a string,
  // `std::string_view`. Every call must return the same type.
  template <typename Visitor>
  decltype(auto) Visit(Visitor&& visitor) const {
    switch (kind()) {
      case Kind::kBool:
        return Pass<bool>(visitor);
      case Kind::kInt32:
        return Pass<int32_t>(visitor);
      case Kind::kInt64:
        return Pass<int64_t>(visitor);
      case Kind::kUint32:
        return Pass<uint32_t>(visitor);
      case Kind::kUint64:
        return Pass<uint64_t>(visitor);
      case Kind::kFloat:
        return Pass<float>(visitor);
      case Kind::kDouble:
        return Pass<double>(visitor);
      case Kind::kString:
        return Pass<std::string_view>(visitor);
      case Kind::kMessage:
        return Pass<MessageView>(visitor);
      case Kind::kList:
        return Pass<ListView>(visitor);
      case Kind::kMap:
        break;
    }
    return Pass<MapView>(visitor);
  }

  // As `MessageView::DebugString`, for people: `7`, `"text"`, `OPEN`,
  // `{ id: 7 }`, `[1, 2]` or `{"key": 1}`. A value doesn't know if its own
  // field has `debug_redact`, so only the fields below it are hidden.
  std::string DebugString() const;

  // Integers of any kinds are equal if their numbers are, and a `float` is
  // compared as the `double` that it widens to. Other kinds must be the same.
  // From there on the rules are those of `MessageView`'s `==`.
  friend bool operator==(const Value& a, const Value& b) { return a.Equals(b); }
  friend bool operator!=(const Value& a, const Value& b) { return !(a == b); }

  template <typename State>
  friend State AbslHashValue(State state, const Value& value) {
    return State::combine(std::move(state), value.Hash());
  }

  friend std::ostream& operator<<(std::ostream& out, const Value& value);
  template <typename Sink>
  friend void AbslStringify(Sink& sink, const Value& value) {
    sink.Append(value.DebugString());
  }

 private:
  friend class MessageView;
  friend struct internal::FieldAccessor;
  friend struct internal::HandleAccess;

  static constexpr uint64_t kIsEnumDescriptor = 0x100;
  static constexpr uint64_t TagOf(Kind kind) {
    return static_cast<uint64_t>(kind);
  }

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
    return std::is_same_v<T, Value> || kind() == KindOf<T>() ||
           (kind() == Kind::kInt32 && std::is_same_v<T, int64_t>) ||
           (kind() == Kind::kUint32 &&
            internal::kIsOneOf<T, int64_t, uint64_t>) ||
           (kind() == Kind::kFloat && std::is_same_v<T, double>);
  }

  // `Holds<T>()` is true.
  template <typename T>
  T Read() const {
    if constexpr (std::is_integral_v<T>) {
      return static_cast<T>(bits_);
    } else if constexpr (std::is_floating_point_v<T>) {
      return kind() == Kind::kFloat
                 ? T{absl::bit_cast<float>(static_cast<uint32_t>(bits_))}
                 : static_cast<T>(absl::bit_cast<double>(bits_));
    } else if constexpr (std::is_same_v<T, MessageView>) {
      return T(
          internal::InRegister(
              reinterpret_cast<const internal::Layout*>(bits_)),
          internal::InRegister(static_cast<const internal::Block*>(data_)));
    } else if constexpr (internal::kIsOneOf<T, ListView, MapView>) {
      return T(reinterpret_cast<const internal::Field*>(bits_),
               static_cast<const internal::Block*>(data_));
    } else if constexpr (std::is_same_v<T, Value>) {
      return *this;
    } else {
      return T(std::string_view(static_cast<const char*>(data_), bits_));
    }
  }

  template <typename T, typename Visitor>
  decltype(auto) Pass(Visitor& visitor) const {
    return visitor(Read<T>());
  }

  Value(Kind kind, const internal::Block* message, const void* type)
      : tag_(TagOf(kind)),
        data_(message),
        bits_(reinterpret_cast<uintptr_t>(type)) {}

  static absl::Status CannotRead(Kind held, Kind wanted);
  bool Equals(const Value& other) const;
  uint64_t Hash() const;

  // A union or padding would keep a compiler from holding a value in registers.
  uint64_t tag_;  // The kind, and perhaps `kIsEnumDescriptor`.
  // A string's bytes, a view's message, or an enum's `EnumDescriptor`.
  const void* data_ = nullptr;
  // An integer, sign-extended; the bits of a float; a string's size; or the
  // address of a view's `Layout` or `Field`.
  uint64_t bits_;
};

// What `Get` returns for the field when it is unset. It is valid as long as the
// field's pool.
Value DefaultValue(const FieldDescriptor& field);

}  // namespace dynpb

#endif  // DYNPB_VALUE_H_
