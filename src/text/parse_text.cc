// `ParseText`: the parser with the names of the message's own pool.

#include <string_view>

#include "dynpb/text_format.h"
#include "src/base/status.h"
#include "src/message/root.h"
#include "src/reflection/find_any_type.h"
#include "src/reflection/handle_access.h"
#include "src/text/names.h"
#include "src/text/parser.h"
#include "src/text/tokenizer.h"

namespace dynpb {

absl::Status ParseText(std::string_view text, MessageRef message,
                       const TextParseOptions& options) {
  using internal::HandleAccess;
  const auto find_extension = [](const MessageDescriptor& extendee,
                                 std::string_view name) {
    return internal::FindExtensionByTextName(extendee, name);
  };
  const auto find_any_type = [&](std::string_view url) {
    return internal::FindAnyType(url, options.find_any_type,
                                 message.descriptor(),
                                 message.descriptor().file().pool());
  };
  internal::Root& root = HandleAccess::root(message);
  internal::Block& block = HandleAccess::mutable_block(message);
  return root.Replace(block, text, [&](std::string_view input) {
    const auto [status, offset] = internal::MergeText(
        input, HandleAccess::layout(message), block, root.arena(),
        {find_extension, find_any_type}, options);
    if (status.ok()) return absl::OkStatus();
    const auto [line, column] = internal::Locate(input, offset);
    return internal::At(internal::Cat(line, ":", column), status);
  });
}

}  // namespace dynpb
