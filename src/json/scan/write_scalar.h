// The JSON of numbers, bools and enums, for both writers. Each function is
// given a cursor with the buffer's slack after it.

#ifndef DYNPB_SRC_JSON_SCAN_WRITE_SCALAR_H_
#define DYNPB_SRC_JSON_SCAN_WRITE_SCALAR_H_

#include <cstdint>
#include <cstring>
#include <type_traits>

#include "absl/base/attributes.h"
#include "dynpb/descriptor.h"
#include "dynpb/json.h"
#include "src/base/unaligned.h"
#include "src/json/scan/json_types.h"
#include "src/json/scan/tables.h"
#include "src/json/scan/text_buffer.h"
#include "src/json/scan/write_number.h"

namespace dynpb::internal::json {

// Without quotes, unless it is a floating-point value that is not finite.
template <typename T>
ABSL_ATTRIBUTE_ALWAYS_INLINE inline char* WriteBare(T value, char* out) {
  if constexpr (std::is_same_v<T, bool>) {
    std::memcpy(out, value ? "true" : "false", 5);
    return out + 5 - value;
  } else if constexpr (std::is_floating_point_v<T>) {
    return WriteFloat(value, out);
  } else {
    return WriteInteger(value, out);
  }
}

template <typename T>
ABSL_ATTRIBUTE_ALWAYS_INLINE inline char* WriteInQuotes(T value, char* out) {
  *out++ = '"';
  out = WriteBare(value, out);
  *out++ = '"';
  return out;
}

template <typename T>
ABSL_ATTRIBUTE_ALWAYS_INLINE inline char* WriteScalar(
    T value, const JsonPrintOptions& options, char* out) {
  if constexpr (std::is_integral_v<T> && sizeof(T) == 8) {
    if (!options.unquoted_int64) return WriteInQuotes(value, out);
  }
  return WriteBare(value, out);
}

// For a map's key of any type but string.
inline char* WriteNumericKey(FieldType type, const void* slot, char* out) {
  return VisitJsonType(type, [&](auto traits) {
    using Type = typename decltype(traits)::Type;
    if constexpr (std::is_integral_v<Type>) {
      return WriteInQuotes(Load<Type>(slot), out);
    } else {
      return out;
    }
  });
}

// Returns null if `buffer` refuses.
inline char* WriteEnum(const EnumTables& tables, int32_t number,
                       const JsonPrintOptions& options, TextBuffer& buffer,
                       char* out) {
  if (tables.is_null_value()) return WriteRaw("null", out);
  const Snippet* name =
      options.enums_as_numbers ? nullptr : tables.NameOf(number);
  if (name == nullptr) return WriteInteger(number, out);
  return buffer.Reserve(out, name->size()) ? name->Write(out) : nullptr;
}

}  // namespace dynpb::internal::json

#endif  // DYNPB_SRC_JSON_SCAN_WRITE_SCALAR_H_
