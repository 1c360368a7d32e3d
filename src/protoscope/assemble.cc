#include <algorithm>
#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "dynpb/protoscope.h"
#include "dynpb/wire.h"
#include "src/base/limit_errors.h"
#include "src/base/memory_budget.h"
#include "src/base/status.h"
#include "src/protoscope/lexer.h"
#include "src/wire/varint.h"

namespace dynpb {
namespace internal {
namespace {

using Kind = ProtoscopeToken::Kind;

// A varint with `padding` more bytes than it needs.
struct PaddedVarint {
  uint64_t value = 0;
  uint32_t padding = 0;

  size_t size() const { return VarintSize(value) + padding; }

  void AppendTo(std::string* out) const {
    AppendVarint(value, out);
    if (padding == 0) return;
    out->back() = static_cast<char>(out->back() | 0x80);
    out->append(padding - 1, '\x80');
    out->push_back('\0');
  }
};

WireType InferWireType(Kind next) {
  switch (next) {
    case Kind::kFixed32:
      return WireType::kFixed32;
    case Kind::kFixed64:
      return WireType::kFixed64;
    case Kind::kOpenBrace:
      return WireType::kLengthDelimited;
    case Kind::kOpenGroup:
      return WireType::kStartGroup;
    default:
      return WireType::kVarint;
  }
}

// A length is known only at its closing brace. To move no byte twice, however
// deep the nesting, lengths are kept aside and spliced in at the end.
class Assembler {
 public:
  Assembler(std::string_view source, const Limits& limits)
      : limits_(limits),
        budget_(limits, source.size()),
        lexer_(source, &budget_) {}

  absl::StatusOr<std::string> Run() {
    ProtoscopeToken token;
    do {
      DYNPB_RETURN_IF_ERROR(lexer_.Next(&token));
      if (absl::Status status = Accept(token); !status.ok()) {
        return lexer_.Locate(token.offset, status);
      }
    } while (token.kind != Kind::kEnd);
    if (!open_.empty()) {
      return lexer_.Locate(open_.back().source_offset,
                           Invalid("this brace is never closed"));
    }
    if (lengths_.empty()) return std::move(body_);
    if (!budget_.Charge(size_)) return budget_.Exceeded();
    return Splice();
  }

 private:
  struct Length {
    size_t position;  // In `body_`.
    PaddedVarint varint;
  };
  struct Brace {
    size_t source_offset;
    std::optional<uint64_t> group_number;
    size_t length_index;
    size_t size_before;
  };
  struct Tag {
    uint64_t number;
    bool zigzag;
    uint32_t padding;
  };

  absl::Status Accept(const ProtoscopeToken& token) {
    if (token.long_form.has_value() && !TakesLongForm(token.kind)) {
      return Invalid(
          "long-form must come before a varint, a tag, \"{\" or a group's "
          "\"}\"");
    }
    const uint32_t padding = token.long_form.value_or(0);
    const std::optional<Tag> untyped = untyped_tag_;
    untyped_tag_.reset();
    if (untyped.has_value()) {
      DYNPB_RETURN_IF_ERROR(EmitTag(*untyped, InferWireType(token.kind)));
    }
    switch (token.kind) {
      case Kind::kEnd:
        break;
      case Kind::kBytes:
        return Emit(token.bytes);
      case Kind::kVarint:
        return EmitVarint({token.value, padding}, token.zigzag);
      case Kind::kFixed32:
        return EmitFixed(static_cast<uint32_t>(token.value));
      case Kind::kFixed64:
        return EmitFixed(token.value);
      case Kind::kTag: {
        const Tag tag = {token.value, token.zigzag, padding};
        if (token.wire_type.has_value()) {
          return EmitTag(tag, static_cast<WireType>(*token.wire_type));
        }
        untyped_tag_ = tag;
        break;
      }
      case Kind::kOpenBrace:
        if (!budget_.Charge(sizeof(Length))) return budget_.Exceeded();
        lengths_.push_back({body_.size(), {0, padding}});
        return Open({token.offset, std::nullopt, lengths_.size() - 1, size_});
      case Kind::kOpenGroup:
        if (!untyped.has_value()) {
          return Invalid("a group needs its field number, as in 1: !{}");
        }
        return Open({token.offset, untyped->number, 0, 0});
      case Kind::kCloseBrace:
        return Close(padding);
    }
    return absl::OkStatus();
  }

  bool TakesLongForm(Kind kind) const {
    if (kind == Kind::kCloseBrace) {
      return !open_.empty() && open_.back().group_number.has_value();
    }
    return kind == Kind::kVarint || kind == Kind::kTag ||
           kind == Kind::kOpenBrace;
  }

  absl::Status Open(const Brace& brace) {
    if (!budget_.Charge(sizeof(Brace))) return budget_.Exceeded();
    open_.push_back(brace);
    return absl::OkStatus();
  }

  absl::Status Close(uint32_t padding) {
    if (open_.empty()) return Invalid("this brace closes nothing");
    const Brace brace = open_.back();
    open_.pop_back();
    budget_.Refund(sizeof(Brace));
    if (brace.group_number.has_value()) {
      return EmitTag({*brace.group_number, /*zigzag=*/false, padding},
                     WireType::kEndGroup);
    }
    PaddedVarint& length = lengths_[brace.length_index].varint;
    length.value = size_ - brace.size_before;
    return Count(length.size());
  }

  absl::Status EmitTag(const Tag& tag, WireType type) {
    return EmitVarint(
        {tag.number << 3 | static_cast<uint64_t>(type), tag.padding},
        tag.zigzag);
  }

  absl::Status EmitVarint(PaddedVarint varint, bool zigzag) {
    if (zigzag) varint.value = ZigZagEncode(static_cast<int64_t>(varint.value));
    DYNPB_RETURN_IF_ERROR(Grow(varint.size()));
    varint.AppendTo(&body_);
    return absl::OkStatus();
  }

  template <typename Bits>
  absl::Status EmitFixed(Bits bits) {
    char bytes[sizeof(Bits)];
    Store(bytes, bits);
    return Emit({bytes, sizeof(bytes)});
  }

  absl::Status Emit(std::string_view bytes) {
    DYNPB_RETURN_IF_ERROR(Grow(bytes.size()));
    body_.append(bytes);
    return absl::OkStatus();
  }

  // Counts bytes before they are stored: `long-form` can ask for gigabytes.
  absl::Status Count(size_t bytes) {
    size_ += bytes;
    return size_ > MaxMessageBytes(limits_) ? TooLarge(limits_)
                                            : absl::OkStatus();
  }

  // The same, and makes room for them in `body_`.
  absl::Status Grow(size_t bytes) {
    DYNPB_RETURN_IF_ERROR(Count(bytes));
    if (body_.size() + bytes <= charged_) return absl::OkStatus();
    const size_t capacity = std::max(body_.size() + bytes, 2 * charged_);
    if (!budget_.Charge(capacity)) return budget_.Exceeded();
    body_.reserve(capacity);
    budget_.Refund(std::exchange(charged_, capacity));
    return absl::OkStatus();
  }

  std::string Splice() const {
    std::string out;
    out.reserve(size_);
    size_t copied = 0;
    for (const Length& length : lengths_) {
      out.append(body_, copied, length.position - copied);
      copied = length.position;
      length.varint.AppendTo(&out);
    }
    out.append(body_, copied);
    return out;
  }

  const Limits& limits_;
  MemoryBudget budget_;
  ProtoscopeLexer lexer_;
  std::string body_;            // The output without its lengths.
  std::deque<Length> lengths_;  // In the order of their opening braces.
  size_t charged_ = 0;          // For `body_`.
  size_t size_ = 0;             // Of `body_` and the closed lengths.
  std::deque<Brace> open_;
  std::optional<Tag> untyped_tag_;  // Waits for the next token to infer from.
};

}  // namespace
}  // namespace internal

absl::StatusOr<std::string> AssembleProtoscope(
    std::string_view source, const ProtoscopeOptions& options) {
  return internal::Assembler(source, options.limits).Run();
}

}  // namespace dynpb
