#include "src/linker/linker.h"

#include <algorithm>

#include "absl/cleanup/cleanup.h"
#include "src/linker/enum_json_names.h"
#include "src/linker/file_link.h"
#include "src/linker/link_cost.h"

namespace dynpb::internal {
namespace {

void PublishExtension(const FieldDescriptor& extension, PoolData* pool) {
  pool->extensions[pool->storage.Copy(extension.full_name()).view()] =
      &extension;
  const MessageDescriptor* extendee = &extension.containing_type();
  if (pool->extensions_by_number
          .try_emplace({extendee, extension.number()}, &extension)
          .second) {
    pool->extensions_by_extendee[extendee].push_back(&extension);
  }
  if (DescriptorAccess::is_named_for_its_type(extension)) {
    pool->set_items.try_emplace({extendee, extension.message_type()},
                                &extension);
  }
}

// Only now can the pool reach the file, so no message is ever laid out from a
// descriptor that has not been validated.
void Publish(const FileLink& link) {
  PoolData& pool = *DataOf(link.pool);
  pool.files.push_back(link.file.descriptor);
  pool.files_by_name[link.file.descriptor->name()] = link.file.descriptor;
  const auto index = [](const auto& declarations, auto& by_name) {
    for (const auto& each : declarations) {
      by_name[each.descriptor->full_name()] = each.descriptor;
    }
  };
  index(link.messages, pool.messages);
  index(link.enums, pool.enums);
  index(link.services, pool.services);
  for (const LinkedField& field : link.fields) {
    if (field.descriptor->is_extension()) {
      PublishExtension(*field.descriptor, &pool);
    }
  }
}

std::vector<PendingEnum> EnumsWithCustomOptions(const FileLink& link) {
  std::vector<PendingEnum> pending;
  // The values of an enum are consecutive, and in the order of the enums.
  absl::Span<const LinkedValue> rest = link.values;
  for (const LinkedEnum& type : link.enums) {
    const auto values = rest.first(type.model->values.size());
    rest.remove_prefix(values.size());
    if (std::none_of(
            values.begin(), values.end(), [](const LinkedValue& value) {
              return !value.model->options.statements.empty() ||
                     value.options.String(value_option::kJson).has_value();
            })) {
      continue;
    }
    PendingEnum& added = pending.emplace_back();
    added.values = {values.front().descriptor, values.size()};
    for (const LinkedValue& value : values) added.sites.push_back(value.site);
  }
  return pending;
}

}  // namespace

Linker::Linker(Diagnostics* diagnostics)
    : diagnostics_(*diagnostics), pool_(DescriptorAccess::NewPool()) {}

LinkResult Linker::Link(const FileModel& model,
                        absl::Span<const FileDescriptor* const> imports,
                        bool is_named) {
  const size_t errors_before = diagnostics_.count();
  const auto failed = [&] {
    return diagnostics_.count() != errors_before || diagnostics_.full();
  };
  FileLink link{*pool_,       DataOf(*pool_)->storage,
                symbols_,     extension_rules_,
                diagnostics_, is_named};

  const absl::Cleanup give_back = [this, before = diagnostics_.borrowed()] {
    diagnostics_.Return(diagnostics_.borrowed() - before);
  };
  if (!ReserveMemory(model, &link)) return {};
  Declare(model, imports, &link);
  if (failed()) return {};
  Resolve(&link);
  if (failed()) return {};
  for (const auto check : {CheckFile, CheckMessages, CheckFields, CheckEnums,
                           CheckRanges, CheckFeatureSupport, CheckStyle}) {
    check(link);
  }
  if (failed()) return {};

  MarkWellKnown(&link);
  Publish(link);
  redaction_.Add(link);
  link.pending_options.shrink_to_fit();
  return {link.file.descriptor, std::move(link.pending_options),
          EnumsWithCustomOptions(link)};
}

void Linker::Finish(const LinkResult& result) {
  for (const PendingEnum& type : result.enums) {
    SetJsonNames(type, &DataOf(*pool_)->storage, &diagnostics_);
  }
}

}  // namespace dynpb::internal
