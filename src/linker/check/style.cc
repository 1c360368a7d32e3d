// The rules that features with source retention turn on: naming style, strict
// visibility and the size limits of edition 2026.

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "absl/strings/ascii.h"
#include "absl/strings/strip.h"
#include "dynpb/wire.h"
#include "src/base/status.h"
#include "src/linker/file_link.h"

namespace dynpb::internal {
namespace {

constexpr size_t kMaxFieldsPerMessage = 1500;
constexpr size_t kMaxOneofsPerMessage = 1000;
constexpr size_t kMaxFieldsPerOneof = 1200;
constexpr size_t kMaxValuesPerEnum = 1700;

struct Style {
  std::string_view name;
  // What may start the name, and follow an underscore.
  bool (*is_initial)(unsigned char);
  bool allows_other_case;
  bool allows_underscores;

  bool Fits(std::string_view text) const {
    bool at_start = true;
    for (const char c : text) {
      const auto letter = static_cast<unsigned char>(c);
      const bool fits = is_initial(letter) ||
                        (!at_start && (absl::ascii_isalpha(letter)
                                           ? allows_other_case
                                           : c != '_' || allows_underscores));
      if (!fits) return false;
      at_start = c == '_';
    }
    return !at_start;
  }
};

constexpr Style kTitleCase{"TitleCase", absl::ascii_isupper, true, false};
constexpr Style kLowerSnake{"lower_snake_case", absl::ascii_islower, false,
                            true};
constexpr Style kUpperSnake{"UPPER_SNAKE_CASE", absl::ascii_isupper, false,
                            true};

void CheckName(const FileLink& link, const Site& site, std::string_view name,
               const Features& features, const Style& style) {
  if (features.Is(kLegacyStyle) || style.Fits(name)) return;
  link.Error(site,
             Cat(Quoted(name), " is not in ", style.name,
                 "; features.enforce_naming_style = STYLE_LEGACY allows it"));
}

template <typename Declarations>
void CheckNames(const FileLink& link, const Declarations& all,
                const Style& style) {
  for (const auto& each : all) {
    CheckName(link, each.site, each.site.name, each.features, style);
  }
}

// Whether generated code for `type` would use `name` for something else.
bool IsAccessorName(std::string_view name, const MessageDescriptor& type) {
  const auto is_member = [&](absl::string_view rest) {
    return rest.size() != name.size() &&
           (type.FindField(ToStd(rest)) != nullptr ||
            type.FindOneof(ToStd(rest)) != nullptr);
  };
  for (const char* prefix : {"has_", "get_", "set_", "clear_"}) {
    if (is_member(absl::StripPrefix(ToAbsl(name), prefix))) return true;
  }
  return name == "descriptor" ||
         is_member(absl::StripSuffix(ToAbsl(name), "_value"));
}

template <typename Members>
void CheckAccessorNames(const FileLink& link, const Members& members) {
  for (const auto& member : members) {
    if (member.features.Is(kStyle2026) &&
        IsAccessorName(member.site.name,
                       member.descriptor->containing_type())) {
      link.Error(member.site,
                 Cat(Quoted(member.site.name),
                     " could collide with a generated accessor; "
                     "features.enforce_naming_style = STYLE2024 allows it"));
    }
  }
}

template <typename Declaration>
void CheckCount(const FileLink& link, const Declaration& owner, size_t count,
                size_t most, std::string_view what) {
  if (!owner.features.Is(kProtoLimits2026) || count <= most) return;
  link.Error(owner.site, Cat("more than ", most, " ", what,
                             " need features.enforce_proto_limits = "
                             "LEGACY_NO_EXPLICIT_LIMITS"));
}

// Whether `type` is a local message with no use but to be a scope for enums.
bool IsNamespace(const MessageDescriptor& type) {
  const MessageData& data = DataOf(type);
  if (data.containing_type != nullptr || data.is_exported ||
      data.details == nullptr) {
    return false;
  }
  const absl::Span<const StoredRange> reserved = data.details->reserved_ranges;
  return reserved.size() == 1 && reserved[0].first == 1 &&
         reserved[0].last == kMaxFieldNumber;
}

template <typename Type>
void CheckNotExported(const FileLink& link, const Type& type) {
  if (type.features.Is(kStrictVisibility) && type.scope.message != nullptr &&
      type.model->visibility == Visibility::kExport) {
    link.Error(type.site,
               "under STRICT visibility a nested type cannot be exported");
  }
}

}  // namespace

void CheckStyle(const FileLink& link) {
  if (link.edition() < Edition::k2024) return;
  const FileModel& file = *link.file.model;
  if (!file.package.empty()) {
    CheckName(link, {file.package_at}, file.package, link.file.features,
              kLowerSnake);
  }
  CheckNames(link, link.messages, kTitleCase);
  CheckNames(link, link.enums, kTitleCase);
  CheckNames(link, link.services, kTitleCase);
  CheckNames(link, link.methods, kTitleCase);
  CheckNames(link, link.fields, kLowerSnake);
  CheckNames(link, link.oneofs, kLowerSnake);
  CheckNames(link, link.values, kUpperSnake);
  CheckAccessorNames(link, link.fields);
  CheckAccessorNames(link, link.oneofs);

  for (const LinkedMessage& type : link.messages) {
    CheckCount(link, type, type.model->fields.size(), kMaxFieldsPerMessage,
               "fields");
    CheckCount(link, type, type.model->oneofs.size(), kMaxOneofsPerMessage,
               "oneofs");
    CheckNotExported(link, type);
  }
  for (const LinkedOneof& oneof : link.oneofs) {
    CheckCount(link, oneof, oneof.descriptor->fields().size(),
               kMaxFieldsPerOneof, "fields");
  }
  for (const LinkedEnum& type : link.enums) {
    CheckCount(link, type, type.model->values.size(), kMaxValuesPerEnum,
               "values");
    if (type.scope.message != nullptr && !IsNamespace(*type.scope.message)) {
      CheckNotExported(link, type);
    }
  }
}

}  // namespace dynpb::internal
