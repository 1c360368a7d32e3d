// The dynpb command.

#include <pthread.h>

#include <csignal>
#include <new>
#include <string>
#include <utility>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "src/base/status.h"
#include "src/cli/commands/command_line.h"
#include "src/cli/io/message_source.h"

namespace dynpb::internal {
namespace {

enum ExitStatus { kSuccess = 0, kFailure = 1, kBadUsage = 2 };

// As with protoc, `compile` takes @LIST for the lines of that file.
absl::StatusOr<std::vector<std::string>> ExpandLists(
    std::vector<std::string> words, Console* console) {
  if (words.empty() || words[0] != "compile") return words;
  std::vector<std::string> expanded;
  for (std::string& word : words) {
    if (word[0] != '@') {
      expanded.push_back(std::move(word));
      continue;
    }
    MessageSource list(word.substr(1), {Format::kText, {}}, ReadOptions(),
                       console,
                       /*output=*/nullptr);
    Frame file;
    if (!list.Next(&file)) return list.status();
    for (const auto line :
         absl::StrSplit(ToAbsl(file.payload), absl::ByAnyChar("\r\n"),
                        absl::SkipWhitespace())) {
      expanded.emplace_back(absl::StripAsciiWhitespace(line));
    }
  }
  return expanded;
}

// The library's errors name its options, which are flags here.
absl::Status WithFlagHint(const absl::Status& status) {
  for (const char* option :
       {"max_message_bytes", "max_depth", "max_memory_bytes", "max_frame_bytes",
        "max_schema_file_bytes", "max_import_depth",
        "allow_unstable_edition"}) {
    if (absl::StrContains(status.message(), option)) {
      return WithHint(status, Cat("the flag for that is --",
                                  absl::StrReplaceAll(option, {{"_", "-"}})));
    }
  }
  return status;
}

// Some formats recurse, so a raised --max-depth needs a stack to match.
absl::Status RunWithStackFor(int max_depth,
                             absl::FunctionRef<absl::Status()> job) {
  constexpr size_t kBaseBytes = size_t{8} << 20;
  constexpr size_t kBytesPerLevel = size_t{16} << 10;
  struct Call {
    absl::FunctionRef<absl::Status()> job;
    absl::Status status;
  } call = {job, absl::OkStatus()};
  const auto run = [](void* argument) -> void* {
    auto* self = static_cast<Call*>(argument);
    try {
      self->status = self->job();
    } catch (const std::bad_alloc&) {
      self->status = absl::ResourceExhaustedError("out of memory");
    }
    return nullptr;
  };
  if (max_depth <= Limits().max_depth) {
    run(&call);
    return call.status;
  }
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(
      &attributes,
      kBaseBytes + kBytesPerLevel * static_cast<size_t>(max_depth));
  pthread_t thread;
  if (pthread_create(&thread, &attributes, run, &call) == 0) {
    pthread_join(thread, nullptr);
  } else {
    call.status =
        absl::ResourceExhaustedError("no memory for so high a --max-depth");
  }
  pthread_attr_destroy(&attributes);
  return call.status;
}

absl::Status Run(std::vector<std::string> words, Console* console) {
  DYNPB_ASSIGN_OR_RETURN(words, ExpandLists(std::move(words), console));
  DYNPB_ASSIGN_OR_RETURN(const Invocation invocation,
                         ParseCommandLine(std::move(words)));
  const Flags& flags = invocation.flags;
  Output output(console);
  DYNPB_RETURN_IF_ERROR(output.Open(flags.output));
  output.Write(invocation.reply);
  if (invocation.command == nullptr) return output.Commit();
  const absl::Status status = RunWithStackFor(flags.limits.max_depth, [&] {
    return invocation.command(flags, console, &output);
  });
  if (status.ok()) return output.Commit();
  if (IsInputsDiffer(status)) {
    const absl::Status written = output.Commit();
    return written.ok() || absl::IsCancelled(written) ? status : written;
  }
  output.Flush();  // The good messages of a stream are worth having.
  return IsUsageError(status) ? status : WithFlagHint(status);
}

ExitStatus Main(std::vector<std::string> words) {
  // A write then fails with an error, and the command cleans up.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  Console console;
  // As with diff(1), its 1 means a difference, and so any trouble is 2.
  const bool is_diff = !words.empty() && words[0] == "diff";
  const absl::Status status = Run(std::move(words), &console);
  if (status.ok() || absl::IsCancelled(status)) return kSuccess;
  if (IsInputsDiffer(status)) return kFailure;
  console.Error(status);
  return IsUsageError(status) || is_diff ? kBadUsage : kFailure;
}

}  // namespace
}  // namespace dynpb::internal

int main(int argc, char** argv) {
  return dynpb::internal::Main({argv + (argc > 0 ? 1 : 0), argv + argc});
}
