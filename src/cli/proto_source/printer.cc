#include "src/cli/proto_source/printer.h"

#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "dynpb/wire.h"
#include "src/base/hash_table.h"
#include "src/base/status.h"
#include "src/cli/proto_source/names.h"
#include "src/cli/proto_source/options.h"
#include "src/cli/proto_source/writer.h"
#include "src/descriptor/access.h"
#include "src/descriptor/file_model.h"
#include "src/descriptor/names.h"

namespace dynpb::internal {
namespace {

constexpr size_t kLongestLine = 78;

// A message or a file, as the descriptors that say what its parts mean and, in
// the same order, the models that say how they were declared.
struct Scope {
  std::string_view name;
  absl::Span<const MessageDescriptor> messages;
  absl::Span<const MessageModel> message_models;
  absl::Span<const EnumModel> enum_models;
  absl::Span<const FieldDescriptor> extensions;
  absl::Span<const FieldModel> extension_models;
  absl::Span<const FieldDescriptor> fields = {};
  absl::Span<const FieldModel> field_models = {};
  absl::Span<const OneofModel> oneof_models = {};
};

Scope ScopeOf(const MessageDescriptor& type, const MessageModel& model) {
  return {type.full_name(),
          type.nested_messages(),
          model.messages,
          model.enums,
          type.nested_extensions(),
          model.extensions,
          type.fields(),
          model.fields,
          model.oneofs};
}

std::string Head(const TypeModel& type, std::string_view keyword) {
  return Cat(type.visibility == Visibility::kExport  ? "export "
             : type.visibility == Visibility::kLocal ? "local "
                                                     : "",
             keyword, " ", type.name);
}

std::string RangeText(const RangeModel& range, int32_t max) {
  if (range.first == range.last) return Cat(range.first);
  return Cat(range.first, " to ", range.last == max ? "max" : Cat(range.last));
}

class ProtoPrinter {
 public:
  ProtoPrinter(const FileDescriptor& file, const Limits& limits)
      : file_(file),
        model_(ModelOf(file)),
        names_(file),
        options_(file.pool(), names_, limits) {}

  absl::StatusOr<std::string> Print(std::string_view only) && {
    const Scope top = {file_.package(), file_.messages(),   model_.messages,
                       model_.enums,    file_.extensions(), model_.extensions};
    PrintHead(/*whole=*/only.empty());
    if (only.empty()) {
      PrintMembers(top);
    } else {
      PrintTypeNamed(only, top);
    }
    for (size_t i = 0; i < model_.services.size(); ++i) {
      const ServiceDescriptor& service = file_.services()[i];
      const MethodDescriptor* method = file_.pool().FindMethod(only);
      if (only.empty() || only == service.full_name() ||
          (method != nullptr && &method->service() == &service)) {
        PrintService(service, model_.services[i], method);
      }
    }
    if (options_.met_unknown_options()) {
      out_.Gap();
      out_.Line(
          "// Some options are left out: the schema does not declare them.");
    }
    if (!options_.status().ok()) return At(file_.name(), options_.status());
    return std::move(out_).Finish();
  }

 private:
  bool has_editions() const { return model_.edition >= Edition::k2023; }

  void PrintHead(bool whole) {
    constexpr const char* kImportWords[] = {"", "public ", "weak ", "option "};
    if (!whole) out_.Line(Cat("// From ", StringLiteral(file_.name())));
    out_.Line(Cat(has_editions() ? "edition" : "syntax", " = \"",
                  EditionName(model_.edition), "\";"));
    out_.Gap();
    if (!model_.package.empty())
      out_.Line(Cat("package ", model_.package, ";"));
    out_.Gap();
    for (const ImportModel& import : model_.imports) {
      out_.Line(Cat("import ", kImportWords[static_cast<int>(import.kind)],
                    StringLiteral(import.name), ";"));
    }
    out_.Gap();
    for (const std::string& option :
         options_.Spell(model_.options, Target::kFile, model_.package)) {
      // Of a file's options, only features change what a type means.
      if (whole || absl::StartsWith(option, "features")) {
        out_.Line(Cat("option ", option, ";"));
      }
    }
    out_.Gap();
  }

  void PrintTypeNamed(std::string_view full_name, const Scope& scope) {
    for (const EnumModel& model : scope.enum_models) {
      if (full_name ==
          Cat(scope.name, scope.name.empty() ? "" : ".", model.name)) {
        PrintEnum(model, scope.name);
      }
    }
    for (size_t i = 0; i < scope.messages.size(); ++i) {
      const MessageModel& model = scope.message_models[i];
      if (scope.messages[i].full_name() == full_name) {
        PrintMessage(Head(model, "message"), scope.messages[i], model);
      } else {
        PrintTypeNamed(full_name, ScopeOf(scope.messages[i], model));
      }
    }
  }

  // The type that `field` declares along with itself: a map's or a group's.
  const MessageDescriptor* OwnType(const FieldDescriptor& field,
                                   const Scope& scope) const {
    const MessageDescriptor* type = field.message_type();
    const bool is_group = field.type() == FieldType::kGroup && !has_editions();
    return (field.is_map() || is_group) && &type->file() == &file_ &&
                   type->full_name() == Cat(scope.name,
                                            scope.name.empty() ? "" : ".",
                                            type->name())
               ? type
               : nullptr;
  }

  // A scope's messages are in order of declaration, those of maps and groups
  // among them. So each of those marks how far the fields must have got.
  void PrintMembers(const Scope& scope) {
    for (const EnumModel& model : scope.enum_models)
      PrintEnum(model, scope.name);
    HashMap<const MessageDescriptor*, const FieldDescriptor*> owners;
    for (const auto fields : {scope.fields, scope.extensions}) {
      for (const FieldDescriptor& field : fields)
        owners[OwnType(field, scope)] = &field;
    }
    size_t next_field = 0;
    size_t next_extension = 0;
    const auto print_fields = [&](const FieldDescriptor* end) {
      while (scope.fields.data() + next_field < end) {
        next_field = PrintFieldOrOneof(scope, next_field);
      }
    };
    const auto print_extensions = [&](const FieldDescriptor* end) {
      while (scope.extensions.data() + next_extension < end) {
        next_extension = PrintExtend(scope, next_extension, end);
      }
    };
    for (size_t i = 0; i < scope.messages.size(); ++i) {
      const MessageModel& model = scope.message_models[i];
      const auto owner = owners.find(&scope.messages[i]);
      if (owner == owners.end()) {
        PrintMessage(Head(model, "message"), scope.messages[i], model);
      } else if (owner->second->is_extension()) {
        print_extensions(owner->second + 1);
      } else {
        print_fields(owner->second + 1);
      }
    }
    print_fields(scope.fields.end());
    print_extensions(scope.extensions.end());
  }

  void PrintMessage(std::string_view head, const MessageDescriptor& type,
                    const MessageModel& model) {
    out_.Open(head);
    PrintOptions(model.options, Target::kMessage, type.full_name());
    PrintMembers(ScopeOf(type, model));
    const int32_t max = DescriptorAccess::is_message_set(type)
                            ? INT32_MAX - 1
                            : kMaxFieldNumber;
    out_.Gap();
    for (const RangeModel& range : model.extension_ranges) {
      out_.Line(Bracketed(Cat("extensions ", RangeText(range, max)),
                          options_.Spell(range.options, Target::kExtensionRange,
                                         type.full_name())) +
                ";");
    }
    PrintReserved(model, max);
    out_.Close();
  }

  // Both return the index after the last field that they print.
  size_t PrintFieldOrOneof(const Scope& scope, size_t index) {
    const OneofDescriptor* oneof = scope.fields[index].containing_oneof();
    if (oneof == nullptr) {
      PrintField(scope.fields[index], scope.field_models[index], scope);
      return index + 1;
    }
    out_.Open(Cat("oneof ", oneof->name()));
    const auto oneof_index =
        static_cast<size_t>(*scope.field_models[index].oneof_index);
    PrintOptions(scope.oneof_models[oneof_index].options, Target::kOneof,
                 scope.name);
    for (const FieldDescriptor& field : oneof->fields()) {
      PrintField(field, scope.field_models[index++], scope);
    }
    out_.Close();
    return index;
  }

  size_t PrintExtend(const Scope& scope, size_t index,
                     const FieldDescriptor* end) {
    const MessageDescriptor& extendee =
        scope.extensions[index].containing_type();
    out_.Open(Cat("extend ", names_.ForType(extendee.full_name(), scope.name)));
    for (const FieldDescriptor* field = &scope.extensions[index];
         field < end && &field->containing_type() == &extendee; ++field) {
      PrintField(*field, scope.extension_models[index++], scope);
    }
    out_.Close();
    return index;
  }

  void PrintField(const FieldDescriptor& field, const FieldModel& model,
                  const Scope& scope) {
    const MessageDescriptor* group =
        field.is_map() ? nullptr : OwnType(field, scope);
    const std::string declaration =
        Bracketed(Cat(LabelOf(field, model),
                      group != nullptr
                          ? Cat("group ", group->name())
                          : Cat(TypeName(field, scope.name), " ", field.name()),
                      " = ", field.number()),
                  FieldOptions(field, model, scope.name));
    if (group == nullptr) return out_.Line(declaration + ";");
    PrintMessage(declaration, *group,
                 scope.message_models[static_cast<size_t>(
                     group - scope.messages.data())]);
  }

  std::string_view LabelOf(const FieldDescriptor& field,
                           const FieldModel& model) const {
    if (field.is_map() || field.containing_oneof() != nullptr) return "";
    if (field.is_repeated()) return "repeated ";
    if (model_.edition != Edition::kProto2)
      return model.proto3_optional ? "optional " : "";
    return field.is_required() ? "required " : "optional ";
  }

  std::string TypeName(const FieldDescriptor& field,
                       std::string_view scope) const {
    const MessageDescriptor* message = field.message_type();
    if (field.is_map()) {
      return Cat("map<", TypeName(message->fields()[0], scope), ", ",
                 TypeName(message->fields()[1], scope), ">");
    }
    if (message != nullptr) return names_.ForType(message->full_name(), scope);
    if (field.enum_type() == nullptr)
      return std::string(FieldTypeName(field.type()));
    return names_.ForType(field.enum_type()->full_name(), scope);
  }

  std::vector<std::string> FieldOptions(const FieldDescriptor& field,
                                        const FieldModel& model,
                                        std::string_view scope) {
    std::vector<std::string> options =
        options_.Spell(model.options, Target::kField, scope);
    if (!field.is_extension() &&
        field.json_name() != DefaultJsonName(field.name())) {
      options.insert(options.begin(),
                     Cat("json_name = ", StringLiteral(field.json_name())));
    }
    if (model.default_value.has_value()) {
      const bool quoted = field.type() == FieldType::kString ||
                          field.type() == FieldType::kBytes;
      options.insert(
          options.begin(),
          Cat("default = ",
              quoted ? StringLiteral(DescriptorAccess::default_string(field))
                     : std::string(*model.default_value)));
    }
    return options;
  }

  void PrintEnum(const EnumModel& model, std::string_view scope) {
    out_.Open(Head(model, "enum"));
    PrintOptions(model.options, Target::kEnum, scope);
    for (const EnumValueModel& value : model.values) {
      out_.Line(
          Bracketed(Cat(value.name, " = ", value.number),
                    options_.Spell(value.options, Target::kEnumValue, scope)) +
          ";");
    }
    out_.Gap();
    PrintReserved(model, INT32_MAX);
    out_.Close();
  }

  void PrintReserved(const TypeModel& model, int32_t max) {
    std::vector<std::string> ranges;
    for (const RangeModel& range : model.reserved_ranges) {
      ranges.push_back(RangeText(range, max));
    }
    std::vector<std::string> names;
    for (const ReservedName& reserved : model.reserved_names) {
      names.push_back(has_editions() ? Cat(reserved.name)
                                     : StringLiteral(reserved.name));
    }
    for (const auto* list : {&ranges, &names}) {
      if (!list->empty())
        out_.Line(Cat("reserved ", absl::StrJoin(*list, ", "), ";"));
    }
  }

  // With `only`, the other methods are left out.
  void PrintService(const ServiceDescriptor& service, const ServiceModel& model,
                    const MethodDescriptor* only) {
    const std::string_view scope = service.full_name();
    out_.Open(Cat("service ", service.name()));
    PrintOptions(model.options, Target::kService, scope);
    for (size_t i = 0; i < model.methods.size(); ++i) {
      const MethodDescriptor& method = service.methods()[i];
      if (only != nullptr && only != &method) continue;
      const std::string head =
          Cat("rpc ", method.name(), "(",
              method.client_streaming() ? "stream " : "",
              names_.ForType(method.input_type().full_name(), scope),
              ") returns (", method.server_streaming() ? "stream " : "",
              names_.ForType(method.output_type().full_name(), scope), ")");
      // Even empty braces give a method options.
      if (!model.methods[i].options.bytes.has_value()) {
        out_.Line(head + ";");
        continue;
      }
      out_.Open(head);
      PrintOptions(model.methods[i].options, Target::kMethod, scope);
      out_.Close();
    }
    out_.Close();
  }

  void PrintOptions(const OptionsModel& options, Target target,
                    std::string_view scope) {
    for (const std::string& option : options_.Spell(options, target, scope)) {
      out_.Line(Cat("option ", option, ";"));
    }
    out_.Gap();
  }

  static std::string Bracketed(std::string head,
                               const std::vector<std::string>& options) {
    if (options.empty()) return head;
    const std::string list = Cat(" [", absl::StrJoin(options, ", "), "]");
    if (head.size() + list.size() <= kLongestLine || options.size() == 1) {
      return head + list;
    }
    return Cat(
        head, " [\n  ",
        absl::StrReplaceAll(absl::StrJoin(options, ",\n"), {{"\n", "\n  "}}),
        "\n]");
  }

  const FileDescriptor& file_;
  const FileModel model_;
  const ProtoNames names_;
  OptionSpeller options_;
  SourceWriter out_;
};

}  // namespace

absl::StatusOr<std::string> PrintProto(const FileDescriptor& file,
                                       std::string_view full_name,
                                       const Limits& limits) {
  return ProtoPrinter(file, limits).Print(full_name);
}

}  // namespace dynpb::internal
