#include "tests/cli/shell.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <termios.h>
#include <unistd.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>

#include "src/base/absl_view.h"
#include "tests/support/must.h"

namespace dynpb::test {
namespace {

namespace fs = std::filesystem;
using internal::Cat;

constexpr char kPrelude[] = R"(
  cd "$0/work" && PATH="$0/bin:$PATH" && export TERM=xterm && unset NO_COLOR
  convert() { dynpb convert -I schemas -s shop/order.proto -t shop.Order "$@"; }
  inspect() { dynpb inspect -I schemas -s shop/order.proto -t shop.Order "$@"; }
  compare() { dynpb diff -I schemas -s shop/order.proto -t shop.Order "$@"; }
  wire() { printf '%s' "$1" | dynpb assemble; }
)";

// Passes on exactly what is written to it.
class PseudoTerminal {
 public:
  PseudoTerminal() : master_(posix_openpt(O_RDWR | O_NOCTTY)) {
    termios mode = {};
    if (master_ < 0 || grantpt(master_) != 0 || unlockpt(master_) != 0 ||
        tcgetattr(master_, &mode) != 0) {
      Die("no pseudo-terminal");
    }
    cfmakeraw(&mode);
    tcsetattr(master_, TCSANOW, &mode);
  }
  ~PseudoTerminal() { close(master_); }

  std::string path() const { return ptsname(master_); }

  // Returns once no process has the terminal open.
  std::string ReadAll() const {
    std::string text;
    char buffer[4096];
    for (ssize_t got = 0; (got = read(master_, buffer, sizeof(buffer))) > 0;) {
      text.append(buffer, static_cast<size_t>(got));
    }
    return text;
  }

 private:
  int master_;
};

// Returns when the shell has its files open.
pid_t StartShell(std::string script, std::string root, const std::string& out,
                 const std::string& err) {
  constexpr int kWrite = O_WRONLY | O_CREAT | O_TRUNC | O_NOCTTY;
  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY,
                                   0);
  posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, out.c_str(), kWrite,
                                   0600);
  posix_spawn_file_actions_addopen(&files, STDERR_FILENO, err.c_str(), kWrite,
                                   0600);
  char shell[] = "/bin/sh";
  char flag[] = "-c";
  char* words[] = {shell, flag, script.data(), root.data(), nullptr};
  pid_t process = 0;
  if (posix_spawn(&process, shell, &files, nullptr, words, environ) != 0) {
    Die("cannot start a shell");
  }
  posix_spawn_file_actions_destroy(&files);
  return process;
}

}  // namespace

ShellTest::ShellTest() : root_(testing::TempDir() + "dynpb-XXXXXX") {
  if (mkdtemp(root_.data()) == nullptr) Die("no temporary folder");
  fs::create_directory(root_ + "/bin");
  fs::create_directory(root_ + "/work");
  fs::create_symlink(fs::absolute(DYNPB_COMMAND), root_ + "/bin/dynpb");
  fs::create_symlink(fs::absolute(DYNPB_SOURCE_DIR "/schemas"),
                     root_ + "/work/schemas");
}

ShellTest::~ShellTest() { fs::remove_all(root_); }

Outcome ShellTest::Run(std::string_view script, Terminal terminal) const {
  const PseudoTerminal screen;
  const std::string out =
      terminal == Terminal::kOut ? screen.path() : root_ + "/out";
  const std::string err =
      terminal == Terminal::kErr ? screen.path() : root_ + "/err";
  const pid_t process = StartShell(Cat(kPrelude, script), root_, out, err);
  const std::string shown = terminal == Terminal::kNone ? "" : screen.ReadAll();
  int status = 0;
  rusage usage = {};
  wait4(process, &status, 0, &usage);
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -1,
          terminal == Terminal::kOut ? shown : ReadFile(out),
          terminal == Terminal::kErr ? shown : ReadFile(err),
          static_cast<size_t>(usage.ru_maxrss) * 1024};
}

void ShellTest::ExpectSuccesses(std::initializer_list<Success> cases) const {
  for (const Success& expected : cases) {
    SCOPED_TRACE(expected.script);
    const Outcome outcome = Run(expected.script);
    EXPECT_EQ(outcome.status, 0);
    EXPECT_EQ(outcome.out, expected.out);
    if (*expected.warning == '\0') {
      EXPECT_EQ(outcome.err, "");
    } else {
      EXPECT_TRUE(Contains(outcome.err, expected.warning));
    }
  }
}

void ShellTest::ExpectFailures(int status,
                               std::initializer_list<Failure> cases) const {
  for (const Failure& expected : cases) {
    SCOPED_TRACE(expected.script);
    const Outcome outcome = Run(expected.script);
    EXPECT_EQ(outcome.status, status);
    EXPECT_TRUE(Contains(outcome.err, expected.error));
  }
}

void ShellTest::Write(std::string_view name, std::string_view contents) const {
  std::ofstream(Cat(root_, "/work/", name), std::ios::binary) << contents;
}

std::string ReadFile(const std::string& path) {
  const std::ifstream file(path, std::ios::binary);
  if (!file) Die(Cat("cannot read ", path));
  std::ostringstream contents;
  contents << file.rdbuf();
  return contents.str();
}

testing::AssertionResult Contains(std::string_view text,
                                  std::string_view part) {
  if (text.find(part) != std::string_view::npos)
    return testing::AssertionSuccess();
  return testing::AssertionFailure() << "no \"" << part << "\" in:\n" << text;
}

}  // namespace dynpb::test
