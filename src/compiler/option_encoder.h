// Turns option statements into the records of an options message.

#ifndef DYNPB_SRC_COMPILER_OPTION_ENCODER_H_
#define DYNPB_SRC_COMPILER_OPTION_ENCODER_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "dynpb/descriptor.h"
#include "dynpb/limits.h"
#include "src/compiler/option_traits.h"
#include "src/descriptor/diagnostics.h"
#include "src/descriptor/file_model.h"
#include "src/descriptor/name_map.h"
#include "src/linker/symbols.h"

namespace dynpb::internal {

// The declaration that some statements belong to.
struct OptionOwner {
  const MessageDescriptor* options_type = nullptr;
  Target target = Target::kFile;
  Site site;
  Edition edition = Edition::kProto2;
  // As in protoc, `targets` binds only in the files that the caller named.
  bool in_named_file = false;
  // Where extensions are looked up. Null for standard options.
  const SymbolTable* symbols = nullptr;
  Scope scope = {};
};

class OptionEncoder {
 public:
  OptionEncoder(const Limits& limits, Diagnostics* diagnostics)
      : limits_(limits), diagnostics_(*diagnostics) {}

  // Starts on the options of `owner`, which has these serialized ones already.
  void Begin(const OptionOwner& owner, std::string_view bytes);
  // Appends the statement's record, or reports an error.
  void Add(const OptionStatement& statement);
  // One record for each statement, in order. Parsing merges them.
  std::string_view bytes() const { return bytes_; }

 private:
  // Names a message that has been given a value. The options themselves are 0.
  using Node = uint32_t;

  absl::StatusOr<const FieldDescriptor*> FindField(
      const MessageDescriptor& type, const OptionNamePart& part) const;
  absl::Status FindPath(const OptionStatement& statement);
  bool IsSet() const;
  absl::Status WriteValue(const OptionValue& value, const char** fault);
  absl::Status Enclose(const FieldDescriptor& field);
  absl::Status Note(const MessageDescriptor& type, std::string_view bytes,
                    Node node, int depth);
  absl::Status CheckUse(const FieldDescriptor& field, const Record& record);

  const Limits& limits_;
  Diagnostics& diagnostics_;
  OptionTraitsCache traits_;

  OptionOwner owner_;
  std::string bytes_;
  // Each field that has a value, under the message that holds it.
  MemberMap<Node, int, Node> set_fields_;
  size_t most_set_fields_ = 0;  // That have been charged for.

  // Of the current statement.
  std::vector<const FieldDescriptor*> path_;
  std::string record_;
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_COMPILER_OPTION_ENCODER_H_
