// Runs the built command as its users do: from a shell, in a folder of its own.

#ifndef DYNPB_TESTS_CLI_SHELL_H_
#define DYNPB_TESTS_CLI_SHELL_H_

#include <cstddef>
#include <initializer_list>
#include <string>
#include <string_view>

#include "gtest/gtest.h"

namespace dynpb::test {

struct Outcome {
  int status = 0;
  std::string out;
  std::string err;
  size_t peak_bytes = 0;  // Of the largest process.
};

enum class Terminal { kNone, kOut, kErr };

struct Success {
  const char* script;
  std::string_view out;
  const char* warning = "";  // A part of standard error, or "" for silence.
};

struct Failure {
  const char* script;
  const char* error;  // A part of standard error.
};

// Scripts find `dynpb` on their path, and the project's `schemas` in their
// folder. `convert`, `inspect` and `compare` (`diff`) are those subcommands for
// `shop.Order`, and `wire 'SOURCE'` assembles Protoscope.
class ShellTest : public testing::Test {
 protected:
  ShellTest();
  ~ShellTest() override;

  Outcome Run(std::string_view script,
              Terminal terminal = Terminal::kNone) const;

  void ExpectSuccesses(std::initializer_list<Success> cases) const;
  // Each must exit with `status`.
  void ExpectFailures(int status, std::initializer_list<Failure> cases) const;

  void Write(std::string_view name, std::string_view contents) const;

 private:
  std::string root_;
};

std::string ReadFile(const std::string& path);

testing::AssertionResult Contains(std::string_view text, std::string_view part);

}  // namespace dynpb::test

#endif  // DYNPB_TESTS_CLI_SHELL_H_
