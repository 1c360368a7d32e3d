// dynpb assemble

#include <string>

#include "dynpb/protoscope.h"
#include "src/base/status.h"
#include "src/cli/commands/commands.h"
#include "src/cli/io/message_sink.h"
#include "src/cli/io/message_source.h"

namespace dynpb::internal {

absl::Status RunAssemble(const Flags& flags, Console* console, Output* output) {
  if (flags.inputs.size() > 1) return UsageError("assemble takes one input");
  const Encoding to = ChooseEncoding(flags.to, flags.output, Format::kBinary);
  if (!IsWireFormat(to.format)) {
    return UsageError(
        "assemble writes binpb, hex or base64: choose one with --to");
  }
  DYNPB_RETURN_IF_ERROR(CheckEncoding(to));
  WarnOfExtension(flags.to, flags.output, to, console);
  MessageSink sink(to, flags.limits, output);
  DYNPB_RETURN_IF_ERROR(sink.RefuseTerminal("use --to hex, or -o FILE"));

  MessageSource source(flags.inputs[0], {Format::kProtoscope, {}},
                       {flags.limits}, console, output);
  Frame text;
  if (!source.Next(&text)) return source.status();
  const absl::StatusOr<std::string> bytes =
      AssembleProtoscope(text.payload, {flags.limits});
  if (!bytes.ok()) return source.Blame(bytes.status());
  source.WarnOfMisreading();
  DYNPB_RETURN_IF_ERROR(sink.Write(*bytes));
  sink.Finish();
  return absl::OkStatus();
}

}  // namespace dynpb::internal
