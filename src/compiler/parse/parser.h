// Parses `.proto` source into a file model.

#ifndef DYNPB_SRC_COMPILER_PARSE_PARSER_H_
#define DYNPB_SRC_COMPILER_PARSE_PARSER_H_

#include <optional>

#include "src/descriptor/diagnostics.h"
#include "src/descriptor/file_model.h"
#include "src/descriptor/storage.h"

namespace dynpb::internal {

// Reports all syntax errors, and returns nothing if there are any. The model
// refers to `source` and to `scratch`, and its options are all statements.
std::optional<FileModel> ParseSource(const SourceText& source, Storage* scratch,
                                     Diagnostics* diagnostics);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_COMPILER_PARSE_PARSER_H_
