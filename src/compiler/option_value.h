// Serializes the value of one option.

#ifndef DYNPB_SRC_COMPILER_OPTION_VALUE_H_
#define DYNPB_SRC_COMPILER_OPTION_VALUE_H_

#include <cstddef>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "dynpb/descriptor.h"
#include "dynpb/limits.h"
#include "dynpb/wire.h"
#include "src/descriptor/file_model.h"
#include "src/linker/symbols.h"
#include "src/text/parser.h"

namespace dynpb::internal {

// Writes the record that gives `field`, which is no message, this value.
absl::Status WriteScalar(const FieldDescriptor& field, const OptionValue& value,
                         RecordWriter* out);

// Parses the `text` of a literal as a `type` that is `depth` levels deep, and
// replaces `out` with its serialized form. Names in brackets are looked up in
// `symbols`, and mean nothing if that is null.
TextResult SerializeLiteral(std::string_view text,
                            const MessageDescriptor& type, int depth,
                            const SymbolTable* symbols, const Limits& limits,
                            std::string* out);

// The `text` of a literal with spaces in place of its own extensions.
std::string WithoutExtensions(std::string_view text);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_COMPILER_OPTION_VALUE_H_
