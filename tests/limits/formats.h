// The three formats of a message, behind one pair of signatures.

#ifndef DYNPB_TESTS_LIMITS_FORMATS_H_
#define DYNPB_TESTS_LIMITS_FORMATS_H_

#include <cstddef>
#include <string>
#include <string_view>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "dynpb/json.h"
#include "dynpb/limits.h"
#include "dynpb/message_ref.h"
#include "dynpb/text_format.h"

namespace dynpb::test {

template <typename Options>
Options With(const Limits& limits) {
  Options options;
  options.limits = limits;
  return options;
}

// Unknown fields are skipped, and an `Any` is printed with its payload.
struct Format {
  const char* name;
  absl::Status (*parse)(std::string_view, MessageRef, const Limits&);
  absl::Status (*print)(MessageView, std::string*, const Limits&);
};

inline constexpr Format kBinary = {
    "binary",
    [](std::string_view input, MessageRef out, const Limits& limits) {
      return out.ParseFromString(input, With<ParseOptions>(limits));
    },
    [](MessageView message, std::string* out, const Limits& limits) {
      return message.SerializeToString(out, With<SerializeOptions>(limits));
    }};

inline constexpr Format kText = {
    "text",
    [](std::string_view input, MessageRef out, const Limits& limits) {
      auto options = With<TextParseOptions>(limits);
      options.ignore_unknown_fields = true;
      return ParseText(input, out, options);
    },
    [](MessageView message, std::string* out, const Limits& limits) {
      auto options = With<TextPrintOptions>(limits);
      options.single_line = true;
      options.expand_any = true;
      return PrintText(message, out, options);
    }};

inline constexpr Format kJson = {
    "JSON",
    [](std::string_view input, MessageRef out, const Limits& limits) {
      auto options = With<JsonParseOptions>(limits);
      options.ignore_unknown_fields = true;
      return ParseJson(input, out, options);
    },
    [](MessageView message, std::string* out, const Limits& limits) {
      return PrintJson(message, out, With<JsonPrintOptions>(limits));
    }};

inline constexpr Format kFormats[] = {kBinary, kText, kJson};

// `piece(1)` to `piece(count)`, joined.
inline std::string Series(size_t count,
                          absl::FunctionRef<std::string(size_t)> piece) {
  std::string whole;
  for (size_t i = 1; i <= count; ++i) whole += piece(i);
  return whole;
}

}  // namespace dynpb::test

#endif  // DYNPB_TESTS_LIMITS_FORMATS_H_
