#include <cstddef>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/types/span.h"
#include "dynpb/c.h"
#include "dynpb/descriptor.h"
#include "dynpb/load_schema.h"
#include "dynpb/version.h"
#include "src/c/error.h"
#include "src/c/handles.h"

using dynpb::c::New;
using dynpb::c::OrDefaults;

const char* dynpb_version() { return DYNPB_VERSION_STRING; }

dynpb_error* dynpb_schema_load(const char* const* files, size_t count,
                               const dynpb_options* options,
                               dynpb_schema** out) {
  return New(out, [&] {
    return dynpb::LoadSchema(std::vector<std::string>(files, files + count),
                             OrDefaults(options).load);
  });
}

dynpb_error* dynpb_schema_load_from_memory(const dynpb_file* files,
                                           size_t count,
                                           const dynpb_options* options,
                                           dynpb_schema** out) {
  return New(out, [&] {
    std::vector<dynpb::SchemaFile> copies;
    for (const dynpb_file& file : absl::MakeConstSpan(files, count)) {
      copies.push_back({file.name, {file.data, file.data + file.size}});
    }
    return dynpb::LoadSchemaFromMemory(copies, OrDefaults(options).load);
  });
}

void dynpb_schema_free(dynpb_schema* schema) { delete schema; }

dynpb_error* dynpb_type_new(const dynpb_schema* schema, const char* name,
                            dynpb_type** out) {
  return New(out, [&]() -> absl::StatusOr<dynpb_type> {
    const dynpb::MessageDescriptor* type = schema->pool->FindMessage(name);
    if (type == nullptr) {
      return absl::NotFoundError(
          absl::StrCat("the schema has no message \"", name, "\""));
    }
    return dynpb_type{{schema->pool, type}};
  });
}

void dynpb_type_free(dynpb_type* type) { delete type; }
