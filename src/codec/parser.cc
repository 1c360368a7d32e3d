// The hot loop. For each record it decodes the tag, finds the field in the
// type's table, and switches on the field's op. It doesn't recurse: a nested
// message pushes a frame and goes on in the same loop.

#include "src/codec/parser.h"

#include <cstdint>
#include <cstring>
#include <type_traits>

#include "absl/base/attributes.h"
#include "absl/base/optimization.h"
#include "src/base/limit_errors.h"
#include "src/base/status.h"
#include "src/codec/message_set.h"
#include "src/codec/parse_runs.h"
#include "src/codec/parse_state.h"
#include "src/codec/take.h"
#include "src/message/required.h"
#include "src/message/slots.h"
#include "src/message/type_traits.h"
#include "src/wire/utf8.h"
#include "src/wire/varint.h"

namespace dynpb::internal {
namespace {

// Every member function is inlined into `Run`, and the address of the parser is
// never passed on, so its members live in registers. They only just fit: one
// more way out of a step, however rare, can make g++ spill them. So rare work
// belongs in `ParseState`, and a change here needs a run of the benchmark.
#define DYNPB_STEP ABSL_ATTRIBUTE_ALWAYS_INLINE

// A step is given `at`, the position after a tag, which is before `end_`. If it
// succeeds it moves `p_` past the record. If not, `p_` stays at the tag.
class Parser {
 public:
  Parser(std::string_view input, const Layout& layout, Block& message,
         ParseState& state)
      : p_(input.data()),
        end_(input.data() + input.size()),
        message_(&message),
        layout_(&layout),
        top_(state.outermost()),
        state_(state) {}

  DYNPB_STEP absl::Status Run() {
    while (true) {
      if (p_ == end_) {
        NoteMissingFields();
        if (ABSL_PREDICT_TRUE(top_->nesting == Nesting::kMessage)) {
          Leave();
          continue;
        }
        if (top_->nesting == Nesting::kOutermost) return absl::OkStatus();
        if (!LeaveUnusual()) break;
      } else if (ABSL_PREDICT_FALSE(!ReadRecord())) {
        break;
      }
    }
    return state_.Diagnose(p_, end_, *message_, *layout_, top_);
  }

 private:
  // Records -------------------------------------------------------------------

  DYNPB_STEP bool ReadRecord() {
    uint32_t tag = static_cast<uint8_t>(*p_);
    const char* at = p_ + 1;
    if (ABSL_PREDICT_FALSE(tag >= 0x80 || at == end_)) {
      if (end_ - p_ > 2 && static_cast<int8_t>(*at) >= 0) {
        tag += (uint32_t{static_cast<uint8_t>(*at++)} - 1) << 7;
      } else {
        at = ReadVarint32(p_, end_, &tag);
        if (at == nullptr) return false;
        if (at == end_) return EndGroup(tag, at);  // No other tag can be last.
      }
    }

    const Field* field = &layout_->Guess(tag);
    Block* block = message_;
    Op op = field->op;
    if (ABSL_PREDICT_FALSE(field->tag != tag)) {
      if (TagType(tag) == WireType::kEndGroup) return EndGroup(tag, at);
      field = layout_->Find(TagNumber(tag));
      op = field == nullptr ? Op::kNone : OpFor(*field, tag, at, end_);
      if (op == Op::kNone) return ReadUnknown(tag, at);
      if (field->indirect) {
        if (!state_.WithinBudget(0)) return false;
        block = &IndirectBlockFor(*message_, *field, state_.arena());
      }
    }
    return Dispatch(op, at, *block, *field);
  }

  DYNPB_STEP bool Dispatch(Op op, const char* at, Block& block,
                           const Field& field) {
#define DYNPB_CASE(shape, type, Step)                \
  case Index(MakeOp(Shape::shape, FieldType::type)): \
    return Step<Shape::shape, TypeTraits<FieldType::type>>(at, block, field);
#define DYNPB_VALUE_CASES(type)          \
  DYNPB_CASE(kExplicit, type, ReadValue) \
  DYNPB_CASE(kImplicit, type, ReadValue) \
  DYNPB_CASE(kList, type, ReadValue)
#define DYNPB_PACKED_CASE(type) DYNPB_CASE(kPacked, type, ReadRun)
    switch (Index(op)) {
      DYNPB_CODED_TYPES(DYNPB_VALUE_CASES)
      DYNPB_CODED_NUMBERS(DYNPB_PACKED_CASE)
      DYNPB_CASE(kExplicit, kMessage, EnterMessage)
      DYNPB_CASE(kExplicit, kGroup, EnterMessage)
      DYNPB_CASE(kList, kMessage, EnterMessage)
      DYNPB_CASE(kList, kGroup, EnterMessage)
      DYNPB_CASE(kMap, kMessage, EnterMessage)
      case Index(
          Op::kNone):  // An empty place in the table has the invalid tag 0.
        return false;
      default:
        __builtin_unreachable();
    }
#undef DYNPB_PACKED_CASE
#undef DYNPB_VALUE_CASES
#undef DYNPB_CASE
  }

  // The op for a record that the table didn't lead to, or `kNone` if the record
  // is an unknown field after all.
  static Op OpFor(const Field& field, uint32_t tag, const char* at,
                  const char* end) {
    if (field.tag == tag) {
      // Making room for an indirect field displaces its oneof's other member,
      // which an undeclared number must not do.
      const bool undeclared =
          field.op == MakeOp(Shape::kExplicit, FieldType::kEnum) &&
          !field.Declares(static_cast<int32_t>(ReadLongVarint(at, end).value));
      return undeclared ? Op::kNone : field.op;
    }
    if (field.shape == Shape::kPacked &&
        TagType(tag) == WireTypeOf(field.type)) {
      return Reshape(field.op, Shape::kPacked, Shape::kList);
    }
    if (field.shape == Shape::kList && !field.is_message() &&
        TagType(tag) == WireType::kLengthDelimited) {
      return Reshape(field.op, Shape::kList, Shape::kPacked);
    }
    return Op::kNone;
  }

  DYNPB_STEP bool ReadUnknown(uint32_t tag, const char* at) {
    if (ABSL_PREDICT_FALSE(tag == kSetItemTag && layout_->is_message_set())) {
      const SetItem item = state_.FindSetItem(p_, end_, *layout_, top_);
      if (item.field != nullptr) return EnterSetItem(item);
    }
    return Advance(
        state_.SkipUnknown(p_, tag, at, end_, *message_, *layout_, top_));
  }

  DYNPB_STEP bool Advance(const char* next) {
    if (ABSL_PREDICT_FALSE(next == nullptr)) return false;
    p_ = next;
    return true;
  }

  // Values --------------------------------------------------------------------

  template <Shape kShape, typename Traits>
  DYNPB_STEP bool ReadValue(const char* at, Block& block, const Field& field) {
    typename Traits::Type value{};
    const char* next = at;
    if constexpr (Traits::kIsString) {
      std::string_view text;
      if (ABSL_PREDICT_FALSE(
              !TakePayload(next, end_, text) ||
              (Traits::kType == FieldType::kString &&
               !IsValidUtf8Within(text, state_.readable_end())))) {
        return false;
      }
      value = StoredString::Of({state_.StableCopy(text), text.size()});
    } else if (ABSL_PREDICT_FALSE(!TakeNumber<Traits>(next, end_, value))) {
      return false;
    }
    if constexpr (Traits::kType == FieldType::kEnum) {
      if (ABSL_PREDICT_FALSE(!field.Declares(value))) {
        return ReadUnknown(MakeTag(TagNumber(field.tag), WireType::kVarint),
                           at);
      }
    }

    if constexpr (kShape == Shape::kList) {
      if (ABSL_PREDICT_FALSE(!Append(block, field, value))) return false;
      if constexpr (Traits::kIsNumber) {
        // Numbers that aren't packed mostly follow one another.
        if (next != end_ && *next == *p_) {
          const std::string_view tag(p_, static_cast<size_t>(at - p_));
          next = ReadRepeats<Traits>(tag, next, end_, block, field, state_);
        }
      }
    } else if constexpr (kShape == Shape::kExplicit) {
      Store(Claim(block, field), value);
    } else {
      block.present = IsZero(value) ? block.present & field.other_bits
                                    : block.present | field.bit;
      Store(block.at(field.offset), value);
    }
    p_ = next;
    return true;
  }

  // Lists ---------------------------------------------------------------------

  // An empty list in the field's slot, or null past the budget.
  template <typename T>
  DYNPB_STEP List* StartList(Block& block, const Field& field,
                             size_t capacity) {
    const size_t size = Arena::Aligned(sizeof(List) + capacity * sizeof(T[1]));
    if (ABSL_PREDICT_FALSE(!state_.Afford(size))) return nullptr;
    List* list = List::New(capacity, sizeof(T[1]), state_.arena());
    block.present |= field.bit;
    Store(block.at(field.offset), list);
    return list;
  }

  template <typename T>
  DYNPB_STEP bool Append(Block& block, const Field& field, T value) {
    List* list = nullptr;
    if ((block.present & field.bit) == 0) {
      list = StartList<T>(block, field, 2);
    } else {
      list = &ListIn(block.at(field.offset));
      if (ABSL_PREDICT_FALSE(list->size == list->capacity)) {
        list = state_.Reserve(block, field, 1);
      }
    }
    if (ABSL_PREDICT_FALSE(list == nullptr)) return false;
    Store(list->at(list->size++, sizeof(T[1])), value);
    return true;
  }

  template <Shape kShape, typename Traits>
  DYNPB_STEP bool ReadRun(const char* at, Block& block, const Field& field) {
    std::string_view run;
    if (ABSL_PREDICT_FALSE(!TakePayload(at, end_, run))) return false;
    if (ABSL_PREDICT_FALSE(
            !run.empty() &&
            !ReadPackedRun<Traits>(run, *message_, block, field, state_))) {
      return false;
    }
    p_ = at;
    return true;
  }

  // Nesting -------------------------------------------------------------------

  template <Shape kShape, typename Traits>
  DYNPB_STEP bool EnterMessage(const char* at, Block& block,
                               const Field& field) {
    constexpr Nesting kNesting = kShape == Shape::kMap ? Nesting::kMapEntry
                                 : Traits::kType == FieldType::kGroup
                                     ? Nesting::kGroup
                                     : Nesting::kMessage;
    // A group's body is found to end only when its closing tag comes.
    std::string_view body(at, static_cast<size_t>(end_ - at));
    if (kNesting != Nesting::kGroup &&
        ABSL_PREDICT_FALSE(!TakePayload(at, end_, body))) {
      return false;
    }
    const Layout& layout = field.child();
    if (ABSL_PREDICT_FALSE(!state_.HasFrameAfter(top_))) return false;

    Block* child = nullptr;
    if (kShape == Shape::kExplicit &&
        ABSL_PREDICT_FALSE((block.present & field.bit) != 0)) {
      child = &MessageIn(block.at(field.offset));
    } else {
      if (ABSL_PREDICT_FALSE(!state_.Afford(layout.size()))) return false;
      child = &NewMessage(layout, state_.arena());
      if (kShape == Shape::kExplicit) Store(Claim(block, field), child);
      if (kShape == Shape::kList &&
          ABSL_PREDICT_FALSE(!Append(block, field, child))) {
        return false;
      }
    }
    if (kNesting == Nesting::kMapEntry) top_[1].record = p_;
    Enter(kNesting, field, layout, *child, body);
    return true;
  }

  DYNPB_STEP bool EnterSetItem(const SetItem& item) {
    if (!state_.HasFrameAfter(top_) || !state_.WithinBudget(0)) return false;
    top_[1].record = item.record_end;
    Enter(Nesting::kSetItem, *item.field, item.field->child(),
          MutableMessage(*message_, *item.field, state_.arena()), item.payload);
    return true;
  }

  DYNPB_STEP void Enter(Nesting nesting, const Field& field,
                        const Layout& layout, Block& child,
                        std::string_view body) {
    ++top_;
    top_->message = message_;
    top_->layout = layout_;
    top_->end = end_;
    top_->field = &field;
    top_->nesting = nesting;
    message_ = &child;
    layout_ = &layout;
    p_ = body.data();
    end_ = body.data() + body.size();
  }

  DYNPB_STEP void NoteMissingFields() {
    state_.NoteMissing(layout_->required_bits() & ~message_->present);
  }

  DYNPB_STEP void Leave() {
    message_ = top_->message;
    layout_ = top_->layout;
    end_ = top_->end;
    --top_;
  }

  DYNPB_STEP bool LeaveUnusual() {
    if (top_->nesting == Nesting::kMapEntry) {
      if (!state_.FinishEntry(*top_, *message_, p_)) return false;
    } else if (top_->nesting == Nesting::kSetItem) {
      p_ = top_->record;
    } else {
      return false;  // A group that was never closed.
    }
    Leave();
    return true;
  }

  DYNPB_STEP bool EndGroup(uint32_t tag, const char* at) {
    if (top_->nesting != Nesting::kGroup || tag != top_->field->tag + 1) {
      return false;
    }
    NoteMissingFields();
    Leave();
    p_ = at;
    return true;
  }

  const char* p_;    // The next record.
  const char* end_;  // Of the innermost message that has a length.
  Block* message_;
  const Layout* layout_;
  Frame* top_;
  ParseState& state_;
};

#undef DYNPB_STEP

}  // namespace

absl::Status MergeBinary(std::string_view input, const Layout& layout,
                         Block& message, Arena& arena,
                         const ParseOptions& options, int depth) {
  MemoryBudget budget(options.limits, input.size());
  return MergeBinary(input, layout, message, arena, options, depth, budget);
}

absl::Status MergeBinary(std::string_view input, const Layout& layout,
                         Block& message, Arena& arena,
                         const ParseOptions& options, int depth,
                         MemoryBudget& budget) {
  if (ABSL_PREDICT_FALSE(input.size() > MaxMessageBytes(options.limits))) {
    return At(layout.type().full_name(), TooLarge(options.limits));
  }
  ParseState state(input, arena, options, depth, budget);
  absl::Status status = Parser(input, layout, message, state).Run();
  if (ABSL_PREDICT_FALSE(layout.type().is_map_entry())) {
    state.FinishLoneEntry(layout, message);
  }
  if (ABSL_PREDICT_FALSE(!status.ok())) return status;
  if (ABSL_PREDICT_FALSE(!state.WithinBudget(0))) {
    return state.Diagnose(nullptr, nullptr, message, layout, state.outermost());
  }
  if (state.may_lack_required() && !options.allow_partial) {
    return CheckRequired(layout, message);
  }
  return absl::OkStatus();
}

}  // namespace dynpb::internal
