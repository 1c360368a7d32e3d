#include "dynpb/options.h"

#include "src/base/status.h"
#include "src/compiler/options_type.h"
#include "src/descriptor/pool_data.h"

namespace dynpb {
namespace {

using internal::Target;

template <typename Descriptor>
absl::StatusOr<DynamicMessage> Parse(Target target,
                                     const Descriptor& descriptor,
                                     const FileDescriptor& file) {
  DynamicMessage options(internal::OptionsType(file.pool(), target));
  // Options that are set field by field may leave out required ones.
  ParseOptions parse;
  parse.allow_partial = true;
  DYNPB_RETURN_IF_ERROR(options.ParseFromString(
      internal::DataOf(descriptor).options.view(), parse));
  return options;
}

}  // namespace

absl::StatusOr<DynamicMessage> GetOptions(const FileDescriptor& file) {
  return Parse(Target::kFile, file, file);
}

absl::StatusOr<DynamicMessage> GetOptions(const MessageDescriptor& type) {
  return Parse(Target::kMessage, type, type.file());
}

absl::StatusOr<DynamicMessage> GetOptions(const FieldDescriptor& field) {
  return Parse(Target::kField, field, field.file());
}

absl::StatusOr<DynamicMessage> GetOptions(const OneofDescriptor& oneof) {
  return Parse(Target::kOneof, oneof, oneof.containing_type().file());
}

absl::StatusOr<DynamicMessage> GetOptions(const EnumDescriptor& type) {
  return Parse(Target::kEnum, type, type.file());
}

absl::StatusOr<DynamicMessage> GetOptions(const EnumValueDescriptor& value) {
  return Parse(Target::kEnumValue, value, value.type().file());
}

absl::StatusOr<DynamicMessage> GetOptions(const ServiceDescriptor& service) {
  return Parse(Target::kService, service, service.file());
}

absl::StatusOr<DynamicMessage> GetOptions(const MethodDescriptor& method) {
  return Parse(Target::kMethod, method, method.service().file());
}

}  // namespace dynpb
