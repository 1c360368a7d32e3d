// dynpb inspect

#include <optional>
#include <string>

#include "absl/strings/escaping.h"
#include "src/base/status.h"
#include "src/cli/commands/commands.h"
#include "src/cli/commands/schema/type_choice.h"
#include "src/cli/io/confluent.h"
#include "src/cli/io/message_source.h"
#include "src/protoscope/disassemble.h"

namespace dynpb::internal {
namespace {

// As Protoscope, so that the output still assembles to the same bytes.
std::string ShowPrefix(std::string_view payload,
                       const ConfluentRecord& record) {
  payload.remove_suffix(record.message.size());
  return Cat("`", absl::BytesToHexString(ToAbsl(payload)), "`  # ",
             record.DescribePrefix(), "\n");
}

}  // namespace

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
  std::optional<TypeChoice> types;
  if (!flags.schemas.empty() || !flags.name.empty()) {
    DYNPB_ASSIGN_OR_RETURN(types, TypeChoice::Make(flags, console));
  }

  const auto write = [output](std::string_view text) { output->Write(text); };
  MessageSource source(path, from, {flags.limits, /*is_verbatim=*/true},
                       console, output, FitWithoutType);
  for (Frame frame; source.Next(&frame);) {
    const auto record = ReadConfluentRecord(frame.payload);
    if (types.has_value()) {
      DYNPB_ASSIGN_OR_RETURN(options.type,
                             record ? types->For(*record) : types->usual());
    }
    if (from.framing.has_value()) {
      write(Cat("# message ", frame.number, " (at byte ", frame.offset,
                "): ", frame.payload.size(),
                frame.compressed ? " compressed" : "", " bytes\n"));
    }
    if (frame.number == 1) source.WarnOfMisreading();
    if (record.has_value()) write(ShowPrefix(frame.payload, *record));
    const absl::Status fault =
        Disassemble(record ? record->message : frame.payload, write, options);
    if (!fault.ok()) {
      output->Flush();
      DYNPB_RETURN_IF_ERROR(output->status());
      // Advice costs a pass over the input, so only one frame gets it.
      console->Warn(frame.number == 1 ? source.Blame(fault)
                                      : source.Locate(fault));
    }
  }
  return source.status();
}

}  // namespace dynpb::internal
