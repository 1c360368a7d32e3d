// Shortens the full names in a printed file, where that keeps their meaning.

#ifndef DYNPB_SRC_CLI_PROTO_SOURCE_NAMES_H_
#define DYNPB_SRC_CLI_PROTO_SOURCE_NAMES_H_

#include <string>
#include <string_view>

#include "dynpb/descriptor.h"
#include "src/descriptor/name_map.h"

namespace dynpb::internal {

// Every `scope` is the full name of the message or service that a name is
// written in, or else the package.
class ProtoNames {
 public:
  explicit ProtoNames(const FileDescriptor& file);

  std::string ForType(std::string_view full_name, std::string_view scope) const;
  // An option is looked up from outside the message that has it, so it loses no
  // more than its package. One of another file keeps that too: after `import
  // option`, protoc does not find it otherwise.
  std::string ForOption(const FieldDescriptor& option,
                        std::string_view scope) const;

 private:
  template <typename Descriptors>
  void Declare(std::string_view scope, const Descriptors& descriptors);
  void DeclareTypes(std::string_view scope,
                    absl::Span<const MessageDescriptor> messages,
                    absl::Span<const EnumDescriptor> enums);
  std::string Shorten(std::string_view full_name, std::string_view scope,
                      std::string_view innermost_base) const;
  bool IsHidden(std::string_view name, std::string_view scope,
                std::string_view base) const;

  const FileDescriptor& file_;
  std::string_view package_;
  // The scope and the name of each symbol that the file's scopes could hold.
  MemberSet<std::string_view, std::string_view> symbols_;
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_CLI_PROTO_SOURCE_NAMES_H_
