// The spelling of names: what is valid, and what is derived from what.

#ifndef DYNPB_SRC_DESCRIPTOR_NAMES_H_
#define DYNPB_SRC_DESCRIPTOR_NAMES_H_

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "dynpb/descriptor.h"

namespace dynpb::internal {

inline constexpr size_t kMaxFullNameSize = 65535;  // As in protoc.

// Letters, digits and underscores. As in protoc, a descriptor set may start a
// name with a digit.
bool IsName(std::string_view text);
// Names joined by dots.
bool IsDottedName(std::string_view text);

inline bool IsFileName(std::string_view text) {
  return !text.empty() && text.find('\0') == std::string_view::npos;
}

// `name` in `scope`, which may be the empty root.
std::string JoinName(std::string_view scope, std::string_view name);

// "unitPrice" for "unit_price".
std::string DefaultJsonName(std::string_view field_name);
// "UnitPriceEntry" for "unit_price".
std::string MapEntryName(std::string_view field_name);

// The type that `keyword` names, among the scalar ones.
std::optional<FieldType> FindScalarType(std::string_view keyword);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_DESCRIPTOR_NAMES_H_
