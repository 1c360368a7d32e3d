#include "src/cli/proto_source/names.h"

#include <algorithm>
#include <iterator>

#include "src/base/absl_view.h"

namespace dynpb::internal {
namespace {

// The words that mean something else where a type's name may start.
constexpr std::string_view kKeywords[] = {
    "bool",       "bytes",    "double",   "enum",     "export",   "extend",
    "extensions", "fixed32",  "fixed64",  "float",    "group",    "int32",
    "int64",      "local",    "map",      "message",  "oneof",    "option",
    "optional",   "repeated", "required", "reserved", "sfixed32", "sfixed64",
    "sint32",     "sint64",   "stream",   "string",   "uint32",   "uint64"};

std::string_view Parent(std::string_view scope) {
  const size_t dot = scope.rfind('.');
  return scope.substr(0, dot == std::string_view::npos ? 0 : dot);
}

bool IsInside(std::string_view name, std::string_view scope) {
  return scope.empty() ||
         (name.size() > scope.size() && name[scope.size()] == '.' &&
          name.substr(0, scope.size()) == scope);
}

}  // namespace

ProtoNames::ProtoNames(const FileDescriptor& file)
    : file_(file), package_(file.package()) {
  for (const FileDescriptor* other : file.pool().files()) {
    const std::string_view package = other->package();
    for (auto part = package; !part.empty(); part = Parent(part)) {
      symbols_.emplace(Parent(part), part.substr(part.rfind('.') + 1));
    }
    if (package != package_ && !IsInside(package_, package)) continue;
    DeclareTypes(package, other->messages(), other->enums());
    Declare(package, other->extensions());
    Declare(package, other->services());
    for (const ServiceDescriptor& service : other->services()) {
      Declare(service.full_name(), service.methods());
    }
  }
}

template <typename Descriptors>
void ProtoNames::Declare(std::string_view scope,
                         const Descriptors& descriptors) {
  for (const auto& descriptor : descriptors)
    symbols_.emplace(scope, descriptor.name());
}

void ProtoNames::DeclareTypes(std::string_view scope,
                              absl::Span<const MessageDescriptor> messages,
                              absl::Span<const EnumDescriptor> enums) {
  Declare(scope, messages);
  Declare(scope, enums);
  for (const EnumDescriptor& type : enums) Declare(scope, type.values());
  for (const MessageDescriptor& type : messages) {
    Declare(type.full_name(), type.fields());
    Declare(type.full_name(), type.oneofs());
    Declare(type.full_name(), type.nested_extensions());
    DeclareTypes(type.full_name(), type.nested_messages(), type.nested_enums());
  }
}

std::string ProtoNames::ForType(std::string_view full_name,
                                std::string_view scope) const {
  return Shorten(full_name, scope, scope);
}

std::string ProtoNames::ForOption(const FieldDescriptor& option,
                                  std::string_view scope) const {
  return Shorten(option.full_name(), scope,
                 &option.file() == &file_ ? package_ : "");
}

// Tries the name relative to each scope from `innermost_base` out to the
// package, and then whole: a part of a package would not read well.
std::string ProtoNames::Shorten(std::string_view full_name,
                                std::string_view scope,
                                std::string_view innermost_base) const {
  for (auto base = innermost_base;
       !base.empty() && base.size() >= package_.size(); base = Parent(base)) {
    if (!IsInside(full_name, base)) continue;
    const std::string_view name = full_name.substr(base.size() + 1);
    if (!IsHidden(name, scope, base)) return std::string(name);
  }
  return Cat(IsHidden(full_name, scope, "") ? "." : "", full_name);
}

// Whether a search from `scope` outwards could stop before it reaches `base`.
bool ProtoNames::IsHidden(std::string_view name, std::string_view scope,
                          std::string_view base) const {
  const std::string_view first = name.substr(0, name.find('.'));
  for (; scope.size() > base.size(); scope = Parent(scope)) {
    if (symbols_.contains({scope, first})) return true;
  }
  return std::find(std::begin(kKeywords), std::end(kKeywords), first) !=
         std::end(kKeywords);
}

}  // namespace dynpb::internal
