#include "src/descriptor/names.h"

#include <algorithm>
#include <cstddef>

#include "absl/strings/ascii.h"
#include "src/base/absl_view.h"

namespace dynpb {
namespace {

// Indexed by `FieldType`.
constexpr std::string_view kTypeNames[] = {
    "",        "double",   "float",    "int64",  "uint64",  "int32", "fixed64",
    "fixed32", "bool",     "string",   "group",  "message", "bytes", "uint32",
    "enum",    "sfixed32", "sfixed64", "sint32", "sint64"};

char Upper(char c) { return absl::ascii_toupper(static_cast<uint8_t>(c)); }

std::string CamelCase(std::string_view name, bool raise_next) {
  std::string camel(name);
  char* end = camel.data();
  for (const char c : name) {
    if (c != '_') *end++ = raise_next ? Upper(c) : c;
    raise_next = c == '_';
  }
  camel.resize(static_cast<size_t>(end - camel.data()));
  return camel;
}

}  // namespace

std::string_view FieldTypeName(FieldType type) {
  const auto index = static_cast<size_t>(type);
  return index < std::size(kTypeNames) ? kTypeNames[index] : "";
}

namespace internal {

bool IsName(std::string_view text) {
  return !text.empty() && std::all_of(text.begin(), text.end(), [](char c) {
    return c == '_' || absl::ascii_isalnum(static_cast<uint8_t>(c));
  });
}

bool IsDottedName(std::string_view text) {
  while (true) {
    const size_t dot = text.find('.');
    if (!IsName(text.substr(0, dot))) return false;
    if (dot == std::string_view::npos) return true;
    text.remove_prefix(dot + 1);
  }
}

std::string JoinName(std::string_view scope, std::string_view name) {
  return Cat(scope, scope.empty() || name.empty() ? "" : ".", name);
}

std::string DefaultJsonName(std::string_view field_name) {
  return CamelCase(field_name, /*raise_next=*/false);
}

std::string MapEntryName(std::string_view field_name) {
  return CamelCase(field_name, /*raise_next=*/true) + "Entry";
}

std::optional<FieldType> FindScalarType(std::string_view keyword) {
  for (size_t index = 1; index < std::size(kTypeNames); ++index) {
    const auto type = static_cast<FieldType>(index);
    if (kTypeNames[index] == keyword && type != FieldType::kGroup &&
        type != FieldType::kMessage && type != FieldType::kEnum) {
      return type;
    }
  }
  return std::nullopt;
}

}  // namespace internal
}  // namespace dynpb
