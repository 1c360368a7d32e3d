// Which extensions a message admits: its ranges, and the declarations in them.

#ifndef DYNPB_SRC_LINKER_EXTENSION_RULES_H_
#define DYNPB_SRC_LINKER_EXTENSION_RULES_H_

#include <cstdint>
#include <optional>
#include <string_view>
#include <utility>

#include "absl/status/status.h"
#include "dynpb/descriptor.h"
#include "src/base/hash_table.h"
#include "src/descriptor/diagnostics.h"
#include "src/descriptor/file_model.h"
#include "src/descriptor/name_map.h"
#include "src/descriptor/pool_data.h"
#include "src/linker/number_ranges.h"

namespace dynpb::internal {

// An `ExtensionRangeOptions.Declaration`.
struct ExtensionDeclaration {
  int32_t number = 0;
  std::optional<std::string_view> full_name;
  std::optional<std::string_view> type;
  bool reserved = false;
  bool repeated = false;
};

class ExtensionRules {
 public:
  // Takes in the extension ranges of `type`, and checks their declarations.
  void AddExtendee(const MessageDescriptor& type, const Site& site,
                   const MessageModel& model, Diagnostics* diagnostics);

  // Whether the extendee has a range with the extension's number.
  bool HasRangeFor(const FieldDescriptor& extension) const;
  // Whether an extension in a range agrees with the range's declarations.
  absl::Status CheckDeclared(const FieldDescriptor& extension) const;

 private:
  struct Extendee {
    absl::Status AddRange(const StoredRange& range);
    absl::Status Add(const StoredRange& range,
                     const ExtensionDeclaration& added);

    NumberRanges<StoredRange> ranges;
    // The ranges that admit only what they declare.
    HashSet<const StoredRange*> verified;
    NumberMap<ExtensionDeclaration> declarations;
    NameSet declared_names;
  };

  HashMap<const MessageDescriptor*, Extendee> extendees_;
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_LINKER_EXTENSION_RULES_H_
