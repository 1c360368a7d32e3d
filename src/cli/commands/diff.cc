// dynpb diff

#include "dynpb/diff.h"

#include <cstdint>
#include <optional>
#include <sstream>
#include <string>
#include <vector>

#include "dynpb/dynamic_message.h"
#include "src/base/status.h"
#include "src/cli/commands/commands.h"
#include "src/cli/commands/hex_ids.h"
#include "src/cli/commands/payload_reader.h"
#include "src/cli/commands/schema/type_choice.h"
#include "src/cli/io/input.h"

namespace dynpb::internal {
namespace {

// One of the two inputs.
class Side {
 public:
  Side(const std::string& path, const Flags& flags, TypeChoice* types,
       Console* console, Output* output)
      : name_(InputName(path)), reader_(path, flags, types, console, output) {}

  // The next message, valid until the next call, or null from the end on.
  absl::StatusOr<const DynamicMessage*> Next() {
    DYNPB_ASSIGN_OR_RETURN(const bool found, reader_.Next());
    if (!found) return nullptr;
    DynamicMessage& message = message_.emplace(reader_.type());
    DYNPB_RETURN_IF_ERROR(reader_.Parse(&message));
    return &message;
  }

  const std::string& name() const { return name_; }
  bool is_stream() const { return reader_.is_stream(); }

 private:
  std::string name_;
  PayloadReader reader_;
  std::optional<DynamicMessage> message_;
};

absl::StatusOr<std::vector<std::string>> Compare(MessageView before,
                                                 MessageView after,
                                                 const DiffOptions& options) {
  std::vector<std::string> lines;
  if (&before.descriptor() != &after.descriptor()) {
    lines.push_back(Cat("(type): ", before.descriptor().full_name(), " -> ",
                        after.descriptor().full_name()));
    return lines;
  }
  DYNPB_ASSIGN_OR_RETURN(const std::vector<Difference> differences,
                         Diff(before, after, options));
  for (const Difference& difference : differences) {
    std::ostringstream line;
    line << difference;
    lines.push_back(line.str());
  }
  return lines;
}

}  // namespace

absl::Status RunDiff(const Flags& flags, Console* console, Output* output) {
  if (flags.inputs.size() != 2) return UsageError("diff takes two inputs");
  if (flags.inputs[0] == "-" && flags.inputs[1] == "-") {
    return UsageError("only one input can be standard input");
  }
  for (const std::string& path : flags.inputs) {
    DYNPB_RETURN_IF_ERROR(CheckEncoding(ChooseInputEncoding(flags.from, path)));
  }
  DYNPB_ASSIGN_OR_RETURN(TypeChoice types, TypeChoice::Make(flags, console));
  DYNPB_RETURN_IF_ERROR(CheckHexBytes(flags.hex_bytes, types.pool()));
  DiffOptions options = flags.diff;
  options.redact = !flags.show_redacted;
  options.ignore_unknown_fields = flags.ignore_unknown_fields;
  options.limits = flags.limits;

  Side left(flags.inputs[0], flags, &types, console, output);
  Side right(flags.inputs[1], flags, &types, console, output);
  absl::Status verdict;
  // Once the inputs differ, it is no trouble that the reader has left.
  const auto end = [&verdict](const absl::Status& status) {
    return absl::IsCancelled(status) ? verdict : status;
  };
  for (uint64_t number = 1;; ++number) {
    const absl::StatusOr<const DynamicMessage*> before = left.Next();
    if (!before.ok()) return end(before.status());
    const absl::StatusOr<const DynamicMessage*> after = right.Next();
    if (!after.ok()) return end(after.status());
    if (*before == nullptr && *after == nullptr) return verdict;
    std::vector<std::string> lines;
    if (*before == nullptr || *after == nullptr) {
      lines = {Cat("only in ", (*after == nullptr ? left : right).name())};
    } else {
      DYNPB_ASSIGN_OR_RETURN(lines, Compare(**before, **after, options));
    }
    const std::string lead = left.is_stream() || right.is_stream()
                                 ? Cat("message ", number, ": ")
                                 : "";
    for (const std::string& line : lines) {
      output->Write(EscapeForTerminal(Cat(lead, line, "\n")));
      verdict = InputsDiffer();
    }
  }
}

}  // namespace dynpb::internal
