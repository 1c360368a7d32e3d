// One file on its way through the linker, and the steps that it takes.

#ifndef DYNPB_SRC_LINKER_FILE_LINK_H_
#define DYNPB_SRC_LINKER_FILE_LINK_H_

#include <string_view>
#include <vector>

#include "absl/types/span.h"
#include "dynpb/descriptor.h"
#include "src/descriptor/diagnostics.h"
#include "src/descriptor/file_model.h"
#include "src/descriptor/names.h"
#include "src/descriptor/option_bytes.h"
#include "src/descriptor/pool_data.h"
#include "src/linker/extension_rules.h"
#include "src/linker/features.h"
#include "src/linker/linker.h"
#include "src/linker/symbols.h"

namespace dynpb::internal {

// A declaration as it was written, beside its descriptor.
template <typename Model, typename Descriptor>
struct Linked {
  auto& data() const { return DataOf(*descriptor); }

  const Model* model = nullptr;
  Descriptor* descriptor = nullptr;
  Scope scope;  // The one that it is declared in.
  Site site;
  OptionBytes options;
  Features stated;    // By its own options.
  Features features;  // With what it inherits.
};

using LinkedFile = Linked<FileModel, FileDescriptor>;
using LinkedMessage = Linked<MessageModel, MessageDescriptor>;
using LinkedField = Linked<FieldModel, FieldDescriptor>;
using LinkedOneof = Linked<OneofModel, OneofDescriptor>;
using LinkedEnum = Linked<EnumModel, EnumDescriptor>;
using LinkedValue = Linked<EnumValueModel, EnumValueDescriptor>;
using LinkedService = Linked<ServiceModel, ServiceDescriptor>;
using LinkedMethod = Linked<MethodModel, MethodDescriptor>;

struct FileLink {
  Edition edition() const { return file.model->edition; }
  void Error(const Site& site, std::string_view message) const {
    diagnostics.Error(site, message);
  }

  // These last as long as the load.
  DescriptorPool& pool;
  Storage& storage;
  SymbolTable& symbols;
  ExtensionRules& extension_rules;
  Diagnostics& diagnostics;

  // Whether the caller named the file, as opposed to another importing it.
  bool is_named = false;

  // All that the file declares at any depth, so that steps are flat loops.
  LinkedFile file = {};
  std::vector<LinkedMessage> messages = {};
  std::vector<LinkedField> fields = {};  // With the extensions.
  std::vector<LinkedOneof> oneofs = {};
  std::vector<LinkedEnum> enums = {};
  std::vector<LinkedValue> values = {};
  std::vector<LinkedService> services = {};
  std::vector<LinkedMethod> methods = {};

  std::vector<PendingOptions> pending_options = {};
};

inline bool IsPackable(const FieldDescriptor& field) {
  return field.is_repeated() && field.message_type() == nullptr &&
         field.type() != FieldType::kString &&
         field.type() != FieldType::kBytes;
}

// A descriptor set states every JSON name, also one that is only derived.
inline bool HasCustomJsonName(const FieldModel& field) {
  return field.json_name.has_value() &&
         field.json_name != DefaultJsonName(field.name);
}

// The steps, in order. Each relies on the earlier ones having found no error.

// Makes the descriptors, with their names, options and features.
void Declare(const FileModel& model,
             absl::Span<const FileDescriptor* const> imports, FileLink* link);
// Finds the types that are referred to, and settles how each field behaves.
void Resolve(FileLink* link);

// These only report errors, and are independent of one another.
void CheckFile(const FileLink& link);
void CheckMessages(const FileLink& link);
void CheckFields(const FileLink& link);
void CheckEnums(const FileLink& link);
void CheckRanges(const FileLink& link);
void CheckFeatureSupport(const FileLink& link);
void CheckStyle(const FileLink& link);

// Marks the types that have a form of their own in JSON or text.
void MarkWellKnown(FileLink* link);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_LINKER_FILE_LINK_H_
