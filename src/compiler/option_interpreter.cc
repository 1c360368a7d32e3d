#include "src/compiler/option_interpreter.h"

#include <algorithm>
#include <string>
#include <vector>

#include "src/compiler/option_value.h"
#include "src/compiler/options_type.h"
#include "src/compiler/parse/option.h"
#include "src/descriptor/model_options.h"
#include "src/descriptor/pool_data.h"

namespace dynpb::internal {

bool OptionInterpreter::IsStandard(const FileModel& file,
                                   const OptionOwner& owner,
                                   const OptionStatement& statement) const {
  if (std::any_of(
          statement.name.begin(), statement.name.end(),
          [](const OptionNamePart& part) { return part.is_extension; })) {
    return false;
  }
  const std::string_view name = statement.name[0].name;
  if (owner.options_type->FindField(name) != nullptr) return true;
  // The schema may bring a newer `descriptor.proto`, with more options.
  return file.name != kDescriptorFile &&
         OptionsType(*linker_.pool(), owner.target).FindField(name) == nullptr;
}

void OptionInterpreter::InterpretStandard(const FileModel& file,
                                          const OptionOwner& owner,
                                          OptionsModel* options,
                                          Storage* scratch) {
  encoder_.Begin(owner, options->bytes.value_or(""));
  std::vector<OptionStatement> left;
  for (const OptionStatement& statement : options->statements) {
    if (!IsStandard(file, owner, statement)) {
      left.push_back(statement);
    } else if (statement.value.kind == OptionValue::Kind::kLiteral &&
               StartsWith(statement, "features")) {
      // Such a literal may mix the two kinds. Setting a feature twice is
      // harmless.
      const std::string standard = WithoutExtensions(statement.value.text);
      if (standard != statement.value.text) left.push_back(statement);
      OptionStatement part = statement;
      part.value.text = standard;
      encoder_.Add(part);
    } else {
      encoder_.Add(statement);
    }
  }
  if (!encoder_.bytes().empty())
    options->bytes = scratch->Copy(encoder_.bytes()).view();
  if (left.size() != options->statements.size()) {
    options->statements = scratch->CopyArray(left);
  }
}

void OptionInterpreter::InterpretStandard(FileModel* file, bool is_named,
                                          Storage* scratch) {
  ForEachOptions(
      file, [&](Target target, std::string_view name, OptionsModel* options) {
        if (options->statements.empty()) return;
        InterpretStandard(*file,
                          {&BuiltinOptionsType(target),
                           target,
                           {nullptr, {}, name},
                           file->edition,
                           is_named},
                          options, scratch);
      });
}

void OptionInterpreter::InterpretPending(const LinkResult& linked,
                                         bool is_named) {
  if (linked.options.empty()) return;
  DescriptorPool& pool = *linker_.pool();
  linker_.symbols().Enter(*linked.file);
  for (const PendingOptions& pending : linked.options) {
    encoder_.Begin({&OptionsType(pool, pending.target), pending.target,
                    pending.site, DetailsOf(*linked.file).edition, is_named,
                    &linker_.symbols(), pending.scope},
                   pending.options->view());
    for (const OptionStatement& statement : pending.statements)
      encoder_.Add(statement);
    *pending.options = DataOf(pool)->storage.Copy(encoder_.bytes());
  }
  diagnostics_.Charge({}, linker_.symbols().TakeCost());
}

}  // namespace dynpb::internal
