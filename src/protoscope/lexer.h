// Splits Protoscope source into tokens.

#ifndef DYNPB_SRC_PROTOSCOPE_LEXER_H_
#define DYNPB_SRC_PROTOSCOPE_LEXER_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "src/base/memory_budget.h"

namespace dynpb::internal {

// The words for wire types 0 to 5.
inline constexpr std::string_view kWireTypeWords[] = {
    "VARINT", "I64", "LEN", "SGROUP", "EGROUP", "I32"};

struct ProtoscopeToken {
  enum class Kind : uint8_t {
    kEnd,
    kBytes,  // A string, a hex literal or a boolean.
    kVarint,
    kFixed32,
    kFixed64,
    kTag,
    kOpenBrace,
    kOpenGroup,
    kCloseBrace,
  };

  Kind kind = Kind::kEnd;
  size_t offset = 0;  // Where it starts, after any `long-form:N`.
  std::optional<uint32_t> long_form;
  std::string bytes;
  // The bits of a number, or a tag's field number, before any ZigZag.
  uint64_t value = 0;
  bool zigzag = false;
  std::optional<uint8_t> wire_type;  // Of a tag that states it.
};

class ProtoscopeLexer {
 public:
  // Both must outlive the lexer. A token's bytes must fit what is left of
  // `budget`.
  ProtoscopeLexer(std::string_view source, const MemoryBudget* budget)
      : source_(source), budget_(*budget) {}

  // Reads the next token, together with the `long-form:N` before it.
  absl::Status Next(ProtoscopeToken* token);

  // `status` with the line and column of `offset` before its message.
  absl::Status Locate(size_t offset, const absl::Status& status) const;

 private:
  void SkipBlanks();
  bool Consume(std::string_view text);
  std::string_view TakeWord();
  absl::Status ReadLongForm(ProtoscopeToken* token);
  absl::Status ReadString(std::string* bytes);
  absl::Status ReadEscape(std::string* bytes);
  absl::Status ReadHex(std::string* bytes);

  std::string_view source_;
  const MemoryBudget& budget_;
  size_t at_ = 0;
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_PROTOSCOPE_LEXER_H_
