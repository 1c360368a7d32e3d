// Shorthands for the JSON tests.

#ifndef DYNPB_TESTS_JSON_FIXTURES_H_
#define DYNPB_TESTS_JSON_FIXTURES_H_

#include <string>
#include <string_view>

#include "dynpb/json.h"
#include "gtest/gtest.h"
#include "src/base/absl_view.h"
#include "tests/support/kitchen_sink.h"
#include "tests/support/literals.h"
#include "tests/support/status.h"

namespace dynpb::test {

using internal::Cat;

// The JSON, or the error's message.
inline std::string ToJson(MessageView message,
                          const JsonPrintOptions& options = {}) {
  std::string json;
  const absl::Status status = PrintJson(message, &json, options);
  return status.ok() ? json : Cat(status.message());
}

// The text format of what `json` says, or the error's message.
inline std::string JsonToText(const MessageDescriptor& type,
                              std::string_view json,
                              const JsonParseOptions& options = {}) {
  DynamicMessage message(type);
  const absl::Status status = ParseJson(json, &message, options);
  return status.ok() ? ToText(message) : Cat(status.message());
}

inline absl::Status TryJson(const MessageDescriptor& type,
                            std::string_view json,
                            const JsonParseOptions& options = {}) {
  DynamicMessage message(type);
  return ParseJson(json, &message, options);
}

// `json` parsed and printed again, or the error's message.
inline std::string Reprinted(const MessageDescriptor& type,
                             std::string_view json,
                             const JsonPrintOptions& options = {}) {
  DynamicMessage message(type);
  const absl::Status status = ParseJson(json, &message);
  return status.ok() ? ToJson(message, options) : Cat(status.message());
}

// A row of a table.
struct Case {
  std::string_view input;
  std::string_view expected;
};

}  // namespace dynpb::test

#endif  // DYNPB_TESTS_JSON_FIXTURES_H_
