#include "src/linker/extension_rules.h"

#include <string>
#include <vector>

#include "src/base/status.h"
#include "src/descriptor/names.h"
#include "src/descriptor/option_bytes.h"

namespace dynpb::internal {
namespace {

ExtensionDeclaration ReadDeclaration(std::string_view bytes) {
  enum { kNumber = 1, kFullName, kType, kReserved = 5, kRepeated };
  const OptionBytes fields(bytes);
  return {static_cast<int32_t>(fields.Varint(kNumber).value_or(0)),
          fields.String(kFullName), fields.String(kType),
          fields.Flag(kReserved), fields.Flag(kRepeated)};
}

absl::Status CheckFullName(std::string_view name) {
  if (name.substr(0, 1) == "." && IsDottedName(name.substr(1))) {
    return absl::OkStatus();
  }
  return Invalid("a declaration needs a full name with a leading dot, not ",
                 Quoted(name));
}

std::string_view TypeSpelling(const FieldDescriptor& field) {
  if (field.message_type() != nullptr) {
    return DataOf(*field.message_type()).name.dotted();
  }
  return field.enum_type() != nullptr ? DataOf(*field.enum_type()).name.dotted()
                                      : FieldTypeName(field.type());
}

absl::Status CheckAgreement(const FieldDescriptor& extension,
                            const ExtensionDeclaration& declared) {
  const auto mismatch = [&](std::string_view how) {
    return Invalid("number ", extension.number(), " of ",
                   Quoted(extension.containing_type().full_name()),
                   " is declared ", how);
  };
  if (declared.reserved) return mismatch("as reserved");
  if (declared.type != TypeSpelling(extension)) {
    return mismatch(Cat("with the type ", Quoted(declared.type.value_or(""))));
  }
  if (declared.full_name != Cat(".", extension.full_name())) {
    return mismatch(Cat("for ", Quoted(declared.full_name.value_or(""))));
  }
  if (declared.repeated != extension.is_repeated()) {
    return mismatch(declared.repeated ? "as repeated" : "as singular");
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status ExtensionRules::Extendee::Add(const StoredRange& range,
                                           const ExtensionDeclaration& added) {
  if (added.number < range.first || added.number > range.last) {
    return Invalid("declared number ", added.number, " is outside the range");
  }
  if (!declarations.try_emplace(added.number, added).second) {
    return Invalid("number ", added.number, " is declared twice");
  }
  if (added.reserved && !added.full_name && !added.type)
    return absl::OkStatus();
  if (!added.full_name || !added.type) {
    return Invalid("the declaration of number ", added.number,
                   " needs both a full_name and a type");
  }
  if (!declared_names.insert(*added.full_name).second) {
    return Invalid(Quoted(*added.full_name), " is declared twice");
  }
  DYNPB_RETURN_IF_ERROR(CheckFullName(*added.full_name));
  return FindScalarType(*added.type) || added.type == "enum"
             ? absl::OkStatus()
             : CheckFullName(*added.type);
}

absl::Status ExtensionRules::Extendee::AddRange(const StoredRange& range) {
  using range_option::kByDeclaration;
  using range_option::kUnverified;
  const OptionBytes options(range.options.view());
  const auto verification =
      options.Enum(range_option::kVerification, kByDeclaration, kUnverified);
  const bool declares = options.String(range_option::kDeclaration).has_value();
  if (declares && verification == kUnverified) {
    return Invalid("a range with declarations cannot be UNVERIFIED");
  }
  if (declares || verification == kByDeclaration) verified.insert(&range);
  absl::Status status;
  options.ForEachString(range_option::kDeclaration,
                        [&](std::string_view bytes) {
                          if (status.ok())
                            status = Add(range, ReadDeclaration(bytes));
                        });
  return status;
}

void ExtensionRules::AddExtendee(const MessageDescriptor& type,
                                 const Site& site, const MessageModel& model,
                                 Diagnostics* diagnostics) {
  const auto stored = DataOf(type).details->extension_ranges;
  if (stored.empty()) return;
  Extendee& extendee = extendees_[&type];
  std::vector<const StoredRange*> ranges;
  for (size_t i = 0; i < stored.size(); ++i) {
    ranges.push_back(&stored[i]);
    diagnostics->Report(site.At(model.extension_ranges[i].at),
                        extendee.AddRange(stored[i]));
  }
  extendee.ranges = NumberRanges<StoredRange>(std::move(ranges));
}

bool ExtensionRules::HasRangeFor(const FieldDescriptor& extension) const {
  const auto found = extendees_.find(&extension.containing_type());
  return found != extendees_.end() &&
         found->second.ranges.Find(extension.number()) != nullptr;
}

absl::Status ExtensionRules::CheckDeclared(
    const FieldDescriptor& extension) const {
  const MessageDescriptor& type = extension.containing_type();
  const Extendee& extendee = extendees_.find(&type)->second;
  // protoc lets anyone define options and features.
  if (type.file().name() == "google/protobuf/descriptor.proto" ||
      !extendee.verified.contains(extendee.ranges.Find(extension.number()))) {
    return absl::OkStatus();
  }
  const auto declared = extendee.declarations.find(extension.number());
  if (declared == extendee.declarations.end()) {
    return Invalid(Quoted(type.full_name()), " has no declaration for number ",
                   extension.number(), ", and its range needs one");
  }
  return CheckAgreement(extension, declared->second);
}

}  // namespace dynpb::internal
