#include "tests/fuzz/oracles.h"

#include <algorithm>
#include <cstddef>

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/match.h"
#include "dynpb/text_format.h"
#include "src/base/absl_view.h"
#include "src/base/memory_budget.h"
#include "tests/support/heap.h"
#include "tests/support/kitchen_sink.h"
#include "tests/support/literals.h"

namespace dynpb::fuzz {
namespace {

using internal::Append;
using internal::Cat;
using internal::ToAbsl;

std::string EditionSource() {
  std::string source = R"(
    edition = "2023";
    enum Closed { option features.enum_type = CLOSED; A = 0; B = 64; }
    message Mixed {
      int32 implicit = 1 [features.field_presence = IMPLICIT];
      int32 needed = 2 [features.field_presence = LEGACY_REQUIRED];
      Mixed delimited = 3 [features.message_encoding = DELIMITED];
      repeated Mixed many = 4 [features.message_encoding = DELIMITED];
      string raw = 5 [features.utf8_validation = NONE, debug_redact = true];
      repeated Closed packed = 6;
      map<sint32, Closed> closed = 7;
      map<bool, Mixed> mixed = 8;
      Wide wide = 536870911;
    }
    extend Wide { repeated Mixed outside = 1000; }
    message Wide {
      extensions 1000 to max;
      oneof spread { Wide first = 1; string middle = 100; Mixed last = 999; }
  )";
  constexpr std::string_view kShapes[] = {
      "int64",  "string",       "repeated sint32", "Wide", "map<int32, bytes>",
      "Closed", "repeated Wide"};
  for (size_t number = 2; number < 100; ++number) {
    Append(&source, kShapes[number % std::size(kShapes)], " f", number, " = ",
           number, ";\n");
  }
  return source + "}";
}

std::string Printed(MessageView message, const TextPrintOptions& options) {
  std::string text;
  Must(PrintText(message, &text, options));
  return text;
}

}  // namespace

void Check(bool holds, Caller caller) {
  if (!holds) test::Die("a check failed", caller);
}

void CheckEqual(std::string_view a, std::string_view b, Caller caller) {
  if (a == b) return;
  test::Die(Cat("these differ:\n", absl::CHexEscape(ToAbsl(a)), "\n",
                absl::CHexEscape(ToAbsl(b))),
            caller);
}

void CheckEqual(MessageView a, MessageView b, Caller caller) {
  if (a == b) return;
  test::Die(Cat("these differ:\n", a.DebugString(), "\n", b.DebugString()),
            caller);
}

uint8_t TakeByte(std::string_view* input) {
  if (input->empty()) return 0;
  const auto byte = static_cast<uint8_t>(input->front());
  input->remove_prefix(1);
  return byte;
}

std::string_view TakeUntil(char separator, std::string_view* input) {
  const std::string_view part = input->substr(0, input->find(separator));
  input->remove_prefix(std::min(part.size() + 1, input->size()));
  return part;
}

const MessageDescriptor& ChooseType(uint8_t choice) {
  static const auto* const edition = new test::Schema(EditionSource());
  if ((choice & 7) == 2) return (*edition)["Mixed"];
  if ((choice & 7) == 3) return (*edition)["Wide"];
  return choice % 2 == 0 ? test::Sink2() : test::Sink3();
}

std::vector<std::string> SeedsForEachType(
    absl::FunctionRef<std::string(const MessageDescriptor&, test::Random&)>
        make) {
  constexpr size_t kLargest = 600;
  test::Random random(1);
  std::vector<std::string> seeds;
  while (seeds.size() < 48) {
    const auto choice = static_cast<uint8_t>(seeds.size() * 37);
    const std::string body = make(ChooseType(choice), random);
    if (body.size() > 8 && body.size() < kLargest) {
      seeds.push_back(static_cast<char>(choice) + body);
    }
  }
  return seeds;
}

std::vector<std::string> WireSeeds() {
  std::vector<std::string> seeds = SeedsForEachType(test::RandomEncoding);
  for (
      const char* source : {
          R"(0 200: {1: {"a/sink2.Sink"} 2: {5: 1 200: {1: {"a/sink3.Sink"}}}})",
          "0 202: {1: !{2: 100 3: {1: 1}} 1: !{3: {1: 1} 2: 99}} 201: {1: 1}",
          R"(1 201: {1: 1 2: 1000} 202: {1: -1} 203: {1: {"a_b.c"}} 207: {})",
          R"(1 204: {1: {1: {"k"} 2: {6: {1: {2: 1.5} 1: {1: 0}}}}} 208: {})",
          R"(1 200: {1: {"a/google.protobuf.Value"} 2: {3: {"text"}}})",
      }) {
    seeds.push_back(test::Wire(source));
  }
  seeds.push_back(test::Wire("0 " + test::Repeat("23: 1700000000 ", 12) +
                             test::Repeat("37: 70000z 37: -1z ", 6)));
  seeds.push_back(
      test::Wire("1 " + test::Repeat("11: {", 99) + test::Repeat("}", 99)));
  return seeds;
}

Limits TightLimits() {
  Limits limits;
  limits.max_depth = 3;
  limits.max_message_bytes = 400;
  limits.max_memory_bytes = 2000;
  limits.max_memory_per_input_byte = 1;
  return limits;
}

absl::Status CheckBudget(const Limits& limits, size_t input_size,
                         absl::FunctionRef<absl::Status()> call,
                         Caller caller) {
  // Room for the unused part of a chunk or a vector, and for an error.
  const size_t most = internal::MemoryBudget(limits, input_size).limit() * 2 +
                      (size_t{16} << 10);
  absl::Status status;
  const auto peak = [&] {
    return test::MeasureHeap([&] { status = call(); }).peak_bytes;
  };
  // The first use of a type builds its tables, which belong to the pool.
  if (peak() > most) Check(peak() <= most, caller);
  return status;
}

ParseOptions Partial() {
  ParseOptions options;
  options.allow_partial = true;
  return options;
}

void CheckError(const absl::Status& status, Caller caller) {
  const auto text = status.message();
  const bool fair =
      absl::IsResourceExhausted(status)
          ? absl::StrContains(text, "max_")
          : absl::IsInvalidArgument(status) || absl::IsNotFound(status);
  const bool harmless = std::none_of(text.begin(), text.end(), [](char c) {
    return absl::ascii_iscntrl(c) && c != '\n' && c != '\t';
  });
  if (!fair || !harmless) {
    test::Die("a bad error: " + absl::CHexEscape(status.ToString()), caller);
  }
}

bool CheckParsed(const absl::Status& status, MessageView out, Caller caller) {
  if (status.ok()) return true;
  CheckError(status, caller);
  Check(out.fields().empty() && out.unknown_fields().empty(), caller);
  return false;
}

void CheckBinaryRoundTrip(const DynamicMessage& message) {
  const std::string bytes = test::ToBytes(message);
  Check(bytes.size() == message.ByteSize());
  DynamicMessage parsed(message.descriptor());
  Must(parsed.ParseFromString(bytes, Partial()));
  CheckEqual(parsed, message);
  CheckEqual(test::ToBytes(DynamicMessage(parsed)), bytes);
}

void CheckTextRoundTrip(const DynamicMessage& message) {
  TextPrintOptions print;
  print.single_line = message.ByteSize() % 2 == 0;
  print.unescaped_utf8 = message.ByteSize() % 3 == 0;
  TextParseOptions parse;
  parse.allow_partial = true;
  DynamicMessage known(message);
  known.DiscardUnknownFields();
  const std::string text = Printed(known, print);
  DynamicMessage parsed(message.descriptor());
  Must(ParseText(text, &parsed, parse));
  // Text is compared, since a NaN loses its bits.
  CheckEqual(Printed(parsed, print), text);
  Check(message.DebugString().find('\n') == std::string::npos);
}

}  // namespace dynpb::fuzz
