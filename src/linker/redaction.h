// Marks the fields that are secret by way of a custom option: one that holds an
// enum value with `debug_redact`.

#ifndef DYNPB_SRC_LINKER_REDACTION_H_
#define DYNPB_SRC_LINKER_REDACTION_H_

#include <cstdint>
#include <string_view>
#include <vector>

#include "dynpb/descriptor.h"
#include "src/descriptor/name_map.h"

namespace dynpb::internal {

struct FileLink;

class Redaction {
 public:
  // Notes the fields and enum values of a file that has been linked.
  void Add(const FileLink& link);

  // Call it last, when all options are serialized and all extensions known.
  void MarkFields(const DescriptorPool& pool) const;

 private:
  bool HoldsSecretValue(const MessageDescriptor& type,
                        std::string_view bytes) const;

  std::vector<FieldDescriptor*> fields_with_options_;
  MemberSet<const EnumDescriptor*, int32_t> secret_values_;
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_LINKER_REDACTION_H_
