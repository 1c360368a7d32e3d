// The rules for an enum and its values.

#include <cstdint>
#include <string>

#include "absl/strings/ascii.h"
#include "src/base/hash_table.h"
#include "src/base/status.h"
#include "src/descriptor/name_map.h"
#include "src/linker/file_link.h"

namespace dynpb::internal {
namespace {

Site SiteOf(const LinkedEnum& type, const EnumValueModel& value) {
  return {value.at, type.descriptor->full_name(), value.name};
}

char Lower(char c) { return absl::ascii_tolower(static_cast<uint8_t>(c)); }

std::string LettersOf(std::string_view name) {
  std::string letters;
  for (const char c : name) {
    if (c != '_') letters += Lower(c);
  }
  return letters;
}

// `name` without the letters of `prefix`, if they start it and leave something.
std::string_view WithoutPrefix(std::string_view name, std::string_view prefix) {
  size_t next = 0;
  for (const char letter : prefix) {
    next = name.find_first_not_of('_', next);
    if (next == std::string_view::npos || Lower(name[next++]) != letter) {
      return name;
    }
  }
  next = name.find_first_not_of('_', next);
  return next == std::string_view::npos ? name : name.substr(next);
}

// Some languages turn `COLOR_DARK_RED` of `Color` into `DarkRed`.
void CheckShortNamesDiffer(const FileLink& link, const LinkedEnum& type) {
  if (link.edition() == Edition::kProto2 &&
      type.options.Flag(enum_option::kLegacyJsonFieldConflicts)) {
    return;
  }
  const std::string prefix = LettersOf(type.model->name);
  HashMap<std::string, const EnumValueModel*, NameHash> users(
      type.model->values.size());
  for (const EnumValueModel& value : type.model->values) {
    const std::string_view rest = WithoutPrefix(value.name, prefix);
    const EnumValueModel& first =
        *users
             .try_emplace(
                 DefaultJsonName(Cat("_", absl::AsciiStrToLower(ToAbsl(rest)))),
                 &value)
             .first->second;
    if (first.number == value.number) continue;
    link.Error(SiteOf(type, value),
               Cat(Quoted(value.name), " and ", Quoted(first.name),
                   " differ only in case or by the enum's name as a prefix"));
  }
}

void CheckAliases(const FileLink& link, const LinkedEnum& type) {
  const std::vector<EnumValueModel>& values = type.model->values;
  const auto allow_alias = type.options.Varint(enum_option::kAllowAlias);
  bool has_aliases = false;
  if (type.data().counted_from_zero != values.size()) {
    NumberMap<std::string_view> users(values.size());
    for (const EnumValueModel& value : values) {
      const auto [user, added] = users.try_emplace(value.number, value.name);
      has_aliases |= !added;
      if (added || allow_alias.value_or(0) != 0) continue;
      link.Error(SiteOf(type, value),
                 Cat("number ", value.number, " is already used by ",
                     Quoted(user->second), "; allow_alias would permit that"));
    }
  }
  if (link.file.model->from_source && allow_alias.has_value() && !has_aliases) {
    link.Error(type.site, "allow_alias is set, but no values share a number");
  }
}

}  // namespace

void CheckEnums(const FileLink& link) {
  for (const LinkedEnum& type : link.enums) {
    const EnumValueModel& first = type.model->values.front();
    if (!type.descriptor->is_closed() && first.number != 0) {
      link.Error(SiteOf(type, first),
                 "the first value of an open enum must be 0");
    }
    CheckAliases(link, type);
    CheckShortNamesDiffer(link, type);
  }
}

}  // namespace dynpb::internal
