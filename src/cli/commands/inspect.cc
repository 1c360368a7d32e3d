// dynpb inspect

#include <string>

#include "src/base/status.h"
#include "src/cli/commands/commands.h"
#include "src/cli/commands/schema.h"
#include "src/cli/io/message_source.h"
#include "src/protoscope/disassemble.h"

namespace dynpb::internal {

// Broken bytes are what this command is for, so they only get a warning.
absl::Status RunInspect(const Flags& flags, Console* console, Output* output) {
  if (flags.inputs.size() > 1) return UsageError("inspect takes one input");
  const std::string& path = flags.inputs[0];
  Encoding from = ChooseEncoding(flags.from, path, Format::kBinary);
  if (!IsWireFormat(from.format)) from = {Format::kBinary, flags.from.framing};
  DYNPB_RETURN_IF_ERROR(CheckEncoding(from));

  DisassembleOptions options;
  options.explain = flags.explain;
  options.color = output->wants_color();
  options.limits = flags.limits;
  LoadedSchema schema;
  if (!flags.schemas.empty()) {
    DYNPB_ASSIGN_OR_RETURN(schema, LoadSchemaOf(flags));
    DYNPB_ASSIGN_OR_RETURN(options.type, FindMessageType(schema, flags.name));
  }

  const auto write = [output](std::string_view text) { output->Write(text); };
  MessageSource source(path, from, flags.limits, console, output);
  for (Frame frame; source.Next(&frame);) {
    if (from.framing.has_value()) {
      write(Cat("# message ", frame.number, " (at byte ", frame.offset,
                "): ", frame.payload.size(),
                frame.compressed ? " compressed" : "", " bytes\n"));
    }
    if (frame.number == 1) source.WarnOfMisreading();
    const absl::Status fault = Disassemble(frame.payload, write, options);
    if (!fault.ok()) {
      output->Flush();
      DYNPB_RETURN_IF_ERROR(output->status());
      console->Warn(source.Blame(fault));
    }
  }
  return source.status();
}

}  // namespace dynpb::internal
