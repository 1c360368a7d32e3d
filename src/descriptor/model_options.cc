#include "src/descriptor/model_options.h"

#include <vector>

namespace dynpb::internal {
namespace {

template <typename Model>
void VisitEach(Target target, std::vector<Model>& models,
               OptionsVisitor visit) {
  for (Model& model : models) visit(target, model.name, &model.options);
}

// `scope` is a file or a message.
template <typename Model>
void VisitMembers(Model& scope, OptionsVisitor visit) {
  VisitEach(Target::kField, scope.extensions, visit);
  VisitEach(Target::kEnum, scope.enums, visit);
  for (EnumModel& type : scope.enums)
    VisitEach(Target::kEnumValue, type.values, visit);
  VisitEach(Target::kMessage, scope.messages, visit);
  for (MessageModel& type : scope.messages) {
    VisitEach(Target::kField, type.fields, visit);
    VisitEach(Target::kOneof, type.oneofs, visit);
    for (RangeModel& range : type.extension_ranges) {
      visit(Target::kExtensionRange, type.name, &range.options);
    }
    VisitMembers(type, visit);
  }
}

}  // namespace

void ForEachOptions(FileModel* file, OptionsVisitor visit) {
  visit(Target::kFile, "", &file->options);
  VisitMembers(*file, visit);
  VisitEach(Target::kService, file->services, visit);
  for (ServiceModel& service : file->services) {
    VisitEach(Target::kMethod, service.methods, visit);
  }
}

}  // namespace dynpb::internal
