#include "src/cli/commands/command_line.h"

#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>
#include <utility>

#include "CLI/App.hpp"
#include "CLI/Config.hpp"
#include "CLI/Formatter.hpp"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_split.h"
#include "dynpb/version.h"
#include "src/base/limit_errors.h"
#include "src/base/status.h"
#include "src/base/suggest.h"
#include "src/cli/commands/flag_values.h"
#include "src/cli/commands/help.h"

namespace dynpb::internal {
namespace {

constexpr int kMostDepth = 100'000;
constexpr int kMostIndent = 16;

// Adds flags to a subcommand under one heading of its help. Values all arrive
// as strings, which spares instantiating CLI11's conversions for each type.
class FlagGroup {
 public:
  FlagGroup(CLI::App* app, const char* heading)
      : app_(app), heading_(heading) {}

  CLI::Option* Switch(const char* names, bool* target, const char* help) {
    return app_
        ->add_flag_callback(
            names, [target] { *target = true; }, help)
        ->disable_flag_override()
        ->group(heading_);
  }

  CLI::Option* Text(const char* names, const char* value_name,
                    std::string* target, const char* help) {
    return Add(names, value_name, help, [target](const CLI::results_t& words) {
      *target = words.back();
      return true;
    });
  }

  // A flag that may be repeated, each time with one word, which `separator`
  // cuts further.
  CLI::Option* List(const char* names, const char* value_name,
                    std::vector<std::string>* target, const char* help,
                    std::optional<char> separator = std::nullopt) {
    const auto store = [target, separator](const CLI::results_t& words) {
      target->clear();
      for (const std::string& word : words) {
        for (const auto part : absl::StrSplit(word, separator.value_or('\0'))) {
          target->emplace_back(part);
        }
      }
      return true;
    };
    return Add(names, value_name, help, store)->take_all();
  }

  // `parse` returns a `StatusOr`, whose error says what the flag takes.
  template <typename T, typename Parse>
  void Parsed(const std::string& name, const char* value_name, T* target,
              Parse parse, const std::string& help) {
    Add(name, value_name, help, [=](const CLI::results_t& words) {
      const auto value = parse(words.back());
      if (!value.ok()) {
        throw CLI::ValidationError(name, Cat(value.status().message()));
      }
      *target = *value;
      return true;
    });
  }

  void Count(const char* name, int most, int* target, const std::string& help) {
    Parsed(
        name, "N", target,
        [most](std::string_view word) { return ParseCount(word, most); }, help);
  }

  void Size(const char* name, size_t* target, const std::string& help) {
    Parsed(name, "SIZE", target, ParseSize, help);
  }

 private:
  CLI::Option* Add(const std::string& names, const char* value_name,
                   const std::string& help, CLI::callback_t store) {
    return app_->add_option(names, std::move(store), help)
        ->take_last()
        ->type_name(value_name)
        ->group(heading_);
  }

  CLI::App* app_;
  const char* heading_;
};

// In `-s a.proto b.proto`, as a shell's pattern gives it, CLI11 takes only the
// first word for the flag. But no message is in a .proto file.
void ReclaimSchemas(Flags* flags) {
  if (flags->schemas.empty()) return;
  std::vector<std::string> inputs;
  for (std::string& path : flags->inputs) {
    (absl::EndsWith(path, ".proto") ? flags->schemas : inputs)
        .push_back(std::move(path));
  }
  flags->inputs = inputs.empty() ? Flags().inputs : inputs;
}

bool HasStandardInput(const std::vector<std::string>& paths) {
  return std::count(paths.begin(), paths.end(), "-") != 0;
}

void AllowMany(CLI::Option* positional) {
  positional->expected(1, -1)->allow_extra_args();
}

void AddImportFlags(CLI::App* app, Flags* flags) {
  FlagGroup group(app, "Schema");
  group.List("-I,--proto-path,--proto_path", "DIR", &flags->import_paths,
             "A folder to search for .proto files (default: .)", ':');
  group.Switch("--allow-unstable-edition", &flags->allow_unstable_edition,
               "Accept edition \"UNSTABLE\"");
}

void AddSchemaFlags(CLI::App* app, Flags* flags) {
  FlagGroup(app, "Schema")
      .List("-s,--schema,--descriptor_set_in", "FILE", &flags->schemas,
            "A .proto file, descriptors or a folder (repeatable)");
  AddImportFlags(app, flags);
}

void AddTypeFlags(CLI::App* app, Flags* flags) {
  AddSchemaFlags(app, flags);
  FlagGroup(app, "Schema")
      .Text("-t,--type", "TYPE", &flags->name,
            "The message type, by its full or short name");
}

// `side` is "--from" or "--to".
void AddEncodingFlags(CLI::App* app, const std::string& side,
                      EncodingFlags* flags, bool wire_only) {
  FlagGroup group(app, "Input and output");
  group.Parsed(
      side, "FORMAT", &flags->format, wire_only ? ParseWireFormat : ParseFormat,
      wire_only ? "binpb, hex or base64" : "binpb, json, txtpb, hex or base64");
  group.Parsed(side + "-stream", "FRAMING", &flags->framing, ParseFraming,
               "Messages in frames: grpc, delimited or lines");
}

void AddOutputFlag(CLI::App* app, Flags* flags) {
  FlagGroup(app, "Input and output")
      .Text("-o,--output", "FILE", &flags->output,
            "Where to write (default: standard output)");
}

CLI::Option* AddInput(CLI::App* app, Flags* flags, const char* help) {
  return FlagGroup(app, "Input and output")
      .List("INPUT", "", &flags->inputs, help);
}

void AddLimitFlags(CLI::App* app, Limits* limits) {
  FlagGroup group(app, "Limits (a SIZE may end in KiB, MiB or GiB)");
  group.Size("--max-message-bytes", &limits->max_message_bytes,
             "One binary message (default: under 2 GiB)");
  group.Size("--max-frame-bytes", &limits->max_frame_bytes,
             "One frame of a stream (default: as one message)");
  group.Count("--max-depth", kMostDepth, &limits->max_depth,
              Cat("Levels of nesting (default: ", limits->max_depth, ")"));
  group.Size("--max-memory-bytes", &limits->max_memory_bytes,
             Cat("Memory for any one parse (default: ",
                 limits->max_memory_bytes >> 20, " MiB)"));
  group.Size("--max-memory-per-input-byte", &limits->max_memory_per_input_byte,
             Cat("More for each byte of input (default: ",
                 limits->max_memory_per_input_byte, ")"));
  group.Size("--max-schema-file-bytes", &limits->max_schema_file_bytes,
             Cat("One .proto file (default: ",
                 limits->max_schema_file_bytes >> 20, " MiB)"));
  group.Count(
      "--max-import-depth", kMostDepth, &limits->max_import_depth,
      Cat("A chain of imports (default: ", limits->max_import_depth, ")"));
}

void AddHexBytesFlag(CLI::App* app, Flags* flags) {
  FlagGroup(app, "Fields")
      .List("--hex-bytes", "NAMES", &flags->hex_bytes,
            "Bytes fields that are hex in JSON, as OTLP's ids", ',');
}

void AddFieldFlags(CLI::App* app, Flags* flags) {
  FlagGroup fields(app, "Fields");
  fields.List("--keep", "PATHS", &flags->keep,
              "Keep only these fields, as in id,customer.name", ',');
  fields.List("--drop", "PATHS", &flags->drop, "Remove these fields", ',');
  fields.List("--drop-option", "NAME", &flags->drop_options,
              "Remove fields with an option, as in debug_redact", ',');
  fields.Switch("--discard-unknown-fields", &flags->discard_unknown_fields,
                "Remove the unknown fields of binary input");
  fields.Switch("--ignore-unknown-fields", &flags->ignore_unknown_fields,
                "Skip unknown names in JSON or text input");
  fields.Switch("--ignore-unknown-enum-values",
                &flags->ignore_unknown_enum_values,
                "Skip unknown enum values in JSON input");
  fields.Switch("--allow-partial", &flags->allow_partial,
                "Don't warn of missing required fields");
}

void AddPrintFlags(CLI::App* app, Flags* flags) {
  FlagGroup json(app, "JSON output");
  json.Count("--indent", kMostIndent, &flags->json.indent,
             "Spaces for each level (default: 0, on one line)");
  json.Switch("--use-proto-names", &flags->json.use_proto_names,
              "Write unit_price for unitPrice");
  json.Switch("--enums-as-numbers", &flags->json.enums_as_numbers,
              "Write an enum's number for its name");
  json.Switch("--print-defaults", &flags->json.print_defaults,
              "Also write zero or empty fields without presence");
  json.Switch("--unquoted-int64", &flags->json.unquoted_int64,
              "Write 64-bit integers without quotes");
  json.Switch("--html-safe", &flags->json.html_safe, "Escape <, > and &");

  FlagGroup text(app, "Text output");
  text.Switch("--single-line", &flags->text.single_line,
              "Write each message on one line");
  text.Switch("--unescaped-utf8", &flags->text.unescaped_utf8,
              "Leave UTF-8 in strings as it is");
  text.Switch("--expand-any", &flags->text.expand_any,
              "Show the payload of an Any as a message");

  FlagGroup(app, "Binary and JSON output")
      .Switch("--deterministic", &flags->deterministic,
              "Sort map entries by key");
}

void AddConvertFlags(CLI::App* app, Flags* flags) {
  AddTypeFlags(app, flags);
  AllowMany(
      AddInput(app, flags, "Files, merged in order (default: standard input)"));
  AddEncodingFlags(app, "--from", &flags->from, /*wire_only=*/false);
  AddEncodingFlags(app, "--to", &flags->to, /*wire_only=*/false);
  AddOutputFlag(app, flags);
  AddFieldFlags(app, flags);
  AddHexBytesFlag(app, flags);
  AddPrintFlags(app, flags);
}

void AddDiffFlags(CLI::App* app, Flags* flags) {
  AddTypeFlags(app, flags);
  AllowMany(AddInput(app, flags, "The two files; - is standard input"));
  AddEncodingFlags(app, "--from", &flags->from, /*wire_only=*/false);
  AddOutputFlag(app, flags);
  FlagGroup fields(app, "Fields");
  fields.List("--ignore", "PATHS", &flags->diff.ignored_paths,
              "Don't compare these fields, as in id,lines.sku", ',');
  fields.Switch("--ignore-unknown-fields", &flags->ignore_unknown_fields,
                "Don't compare unknown fields, and skip unknown names");
  fields.Parsed("--float-margin", "X", &flags->diff.float_margin,
                ParseTolerance,
                "Floats that are at most so far apart are equal");
  fields.Parsed("--float-fraction", "X", &flags->diff.float_fraction,
                ParseTolerance, "The same, as a fraction of the larger one");
  fields.Switch("--show-redacted", &flags->show_redacted,
                "Show the values of debug_redact fields");
  AddHexBytesFlag(app, flags);
}

void AddCompileFlags(CLI::App* app, Flags* flags) {
  AddImportFlags(app, flags);
  FlagGroup group(app, "Input and output");
  AllowMany(group
                .List("FILE", "", &flags->schemas,
                      ".proto files, descriptor sets, or @LIST")
                ->required());
  group
      .Text("-o,--output,--descriptor_set_out", "FILE", &flags->output,
            "Where to write; - is standard output")
      ->required();
  group.Switch("--include-imports,--include_imports", &flags->include_imports,
               "Also write all that the files import");
}

void AddDescribeFlags(CLI::App* app, Flags* flags) {
  AddSchemaFlags(app, flags);
  AllowMany(FlagGroup(app, "Schema")
                .List("NAME", "", &flags->names,
                      "Schemas, and the types, methods or files to print"));
  AddOutputFlag(app, flags);
}

void AddInspectFlags(CLI::App* app, Flags* flags) {
  FlagGroup(app, "Options")
      .Switch("--explain", &flags->explain,
              "Show each record's offset, bytes and meaning");
  AddTypeFlags(app, flags);
  AddInput(app, flags, "The bytes (default: standard input)");
  AddEncodingFlags(app, "--from", &flags->from, /*wire_only=*/true);
  AddOutputFlag(app, flags);
}

void AddAssembleFlags(CLI::App* app, Flags* flags) {
  AddInput(app, flags, "The source (default: standard input)");
  AddEncodingFlags(app, "--to", &flags->to, /*wire_only=*/true);
  AddOutputFlag(app, flags);
}

constexpr struct {
  const char* name;
  const char* summary;
  const char* footer;
  void (*add_flags)(CLI::App*, Flags*);
  Command* run;
} kSubcommands[] = {
    {"convert", "Convert messages between binary, JSON and text", kConvertHelp,
     AddConvertFlags, RunConvert},
    {"inspect", "Show any bytes, with or without a schema", kInspectHelp,
     AddInspectFlags, RunInspect},
    {"assemble", "Turn Protoscope into bytes", kAssembleHelp, AddAssembleFlags,
     RunAssemble},
    {"diff", "List the fields in which two payloads differ", kDiffHelp,
     AddDiffFlags, RunDiff},
    {"describe", "List types and services, or print one as .proto",
     kDescribeHelp, AddDescribeFlags, RunDescribe},
    {"compile", "Write .proto files as a descriptor set", kCompileHelp,
     AddCompileFlags, RunCompile},
};

// Names the first word that `app` has no use for, and what it may have meant.
std::string DescribeExtra(const CLI::App& app, std::string_view word) {
  const bool is_flag = word.substr(0, 1) == "-";
  if (is_flag) word = word.substr(0, word.find('='));
  Suggester suggester(word);
  for (const CLI::Option* option : app.get_options()) {
    for (const std::string& name : option->get_lnames()) {
      if (is_flag) suggester.Consider("--" + name);
    }
  }
  const bool is_root = app.get_parent() == nullptr;
  for (const auto& subcommand : kSubcommands) {
    if (is_root) suggester.Consider(subcommand.name);
  }
  return Cat(is_flag   ? "unknown flag "
             : is_root ? "unknown subcommand "
                       : "extra argument ",
             Quoted(word), suggester.Hint());
}

// The footer is added here, since newer releases of CLI11 reflow theirs, which
// breaks the examples.
std::string Help(const CLI::App& root) {
  const char* footer = kMainHelp;
  for (const auto& subcommand : kSubcommands) {
    if (root.got_subcommand(subcommand.name)) footer = subcommand.footer;
  }
  std::string help = root.help();
  absl::StripTrailingAsciiWhitespace(&help);
  return Cat(help, "\n\n", footer, "\n");
}

absl::Status Misuse(const CLI::App& root, std::string problem) {
  const std::vector<CLI::App*> chosen = root.get_subcommands();
  const CLI::App& app = chosen.empty() ? root : *chosen[0];
  // A misspelt flag is the cause of any other complaint.
  for (const CLI::App* level : {&app, &root}) {
    const std::vector<std::string> extras = level->remaining();
    if (!extras.empty()) problem = DescribeExtra(*level, extras[0]);
  }
  return UsageError(Cat(problem, "\n  hint: see dynpb ",
                        chosen.empty() ? "" : app.get_name() + " ", "--help"));
}

}  // namespace

absl::StatusOr<Invocation> ParseCommandLine(
    std::vector<std::string> arguments) {
  constexpr size_t kNotGiven = SIZE_MAX;
  Invocation invocation;
  Limits& limits = invocation.flags.limits;
  limits.max_frame_bytes = kNotGiven;

  CLI::App app(
      "Reads and writes Protocol Buffers with schemas loaded at run time",
      "dynpb");
  app.require_subcommand(0, 1);
  app.set_version_flag("--version", "dynpb " DYNPB_VERSION_STRING);
  for (const auto& subcommand : kSubcommands) {
    CLI::App* sub = app.add_subcommand(subcommand.name, subcommand.summary);
    sub->callback(
        [&invocation, run = subcommand.run] { invocation.command = run; });
    subcommand.add_flags(sub, &invocation.flags);
    AddLimitFlags(sub, &limits);
  }

  if (!arguments.empty() && arguments[0] == "help") {
    arguments.erase(arguments.begin());
    arguments.emplace_back("--help");
  }
  std::reverse(arguments.begin(), arguments.end());  // As CLI11 takes them.
  try {
    app.parse(std::move(arguments));
  } catch (const CLI::CallForVersion& version) {
    return Invocation{nullptr, {}, Cat(version.what(), "\n")};
  } catch (const CLI::CallForHelp&) {
    return Invocation{nullptr, {}, Help(app)};
  } catch (const CLI::ParseError& error) {
    return Misuse(app, error.what());
  }
  if (invocation.command == nullptr) {
    return UsageError(Cat("no subcommand\n\n", Help(app)));
  }
  ReclaimSchemas(&invocation.flags);
  const bool reads_input =
      invocation.command != RunDescribe && invocation.command != RunCompile;
  if (reads_input && HasStandardInput(invocation.flags.schemas) &&
      HasStandardInput(invocation.flags.inputs)) {
    return UsageError("the schema and an input cannot both be standard input");
  }
  if (limits.max_frame_bytes == kNotGiven) {
    limits.max_frame_bytes = MaxMessageBytes(limits);
  }
  return invocation;
}

}  // namespace dynpb::internal
