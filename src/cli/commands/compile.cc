// dynpb compile

#include <string>

#include "dynpb/descriptor_set.h"
#include "src/base/status.h"
#include "src/cli/commands/commands.h"
#include "src/cli/commands/schema/load.h"
#include "src/cli/io/message_sink.h"

namespace dynpb::internal {

absl::Status RunCompile(const Flags& flags, Console* console, Output* output) {
  MessageSink sink({Format::kBinary, {}}, flags.limits, output);
  DYNPB_RETURN_IF_ERROR(sink.RefuseTerminal("name a file after -o"));
  DYNPB_ASSIGN_OR_RETURN(const LoadedSchema schema,
                         LoadSchemaOf(flags, Repairs::kRefuse, console));
  DescriptorSetOptions options;
  options.include_imports = flags.include_imports;
  options.limits = flags.limits;
  std::string set;
  DYNPB_RETURN_IF_ERROR(
      SerializeDescriptorSet(schema.named_files, &set, options));
  return sink.Write(set);
}

}  // namespace dynpb::internal
