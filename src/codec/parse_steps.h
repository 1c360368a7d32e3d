// One step of the parser: it reads a record, or leaves a message at its end.
//
// The steps are written once and compiled twice. On the quick path a step gives
// up wherever it would need a call, before it has changed anything, and the
// general path then takes the same step.

#ifndef DYNPB_SRC_CODEC_PARSE_STEPS_H_
#define DYNPB_SRC_CODEC_PARSE_STEPS_H_

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <new>
#include <string_view>

#include "absl/base/optimization.h"
#include "src/codec/hot_loop.h"
#include "src/codec/message_set.h"
#include "src/codec/parse_runs.h"
#include "src/codec/parse_state.h"
#include "src/codec/take.h"
#include "src/message/map_storage.h"
#include "src/message/required.h"
#include "src/message/slots.h"
#include "src/message/type_traits.h"
#include "src/wire/utf8.h"
#include "src/wire/varint.h"

namespace dynpb::internal {

// A function that reads a record is given `at`, the position after its tag,
// which is before the end. If it succeeds it moves the cursor past the record.
// If not, the cursor stays at the tag.
template <Path kPath>
class ParseSteps {
 public:
  DYNPB_STEP ParseSteps(Cursor& cursor, ParseState& state)
      : cursor_(cursor), state_(state) {}

  DYNPB_STEP bool Step() {
    if (cursor_.p == cursor_.end) return FinishMessage();
    if constexpr (kQuick) {
      return ReadUsualRecord();
    } else {
      return ReadAnyRecord();
    }
  }

 private:
  static constexpr bool kQuick = kPath == Path::kQuick;

  // Records -------------------------------------------------------------------

  DYNPB_STEP bool ReadUsualRecord() {
    uint32_t tag = static_cast<uint8_t>(*cursor_.p);
    const char* at = cursor_.p + 1;
    if (ABSL_PREDICT_FALSE(at == cursor_.end)) return false;
    const Field* field = nullptr;
    Op op = Op::kNone;
    if (ABSL_PREDICT_TRUE(tag < 0x80)) {
      op = cursor_.layout->OpOfShortTag(tag);
      field = cursor_.layout->FieldOfShortTag(tag);
    } else {
      const uint32_t second = static_cast<uint8_t>(*at++);
      tag += (second - 1) << 7;
      if (ABSL_PREDICT_FALSE(at == cursor_.end)) return false;
      if (ABSL_PREDICT_FALSE(second >= 0x80)) {
        const uint32_t third = static_cast<uint8_t>(*at++);
        tag += (third - 1) << 14;
        if (third >= 0x80 || at == cursor_.end) return false;
      }
      field = &cursor_.layout->Guess(tag);
      if (ABSL_PREDICT_FALSE(field->tag != tag)) return EndGroup(tag, at);
      op = field->op;
    }
    Block& block = *cursor_.message;
    // Most records of real messages are strings or submessages.
    if (TagType(tag) == WireType::kLengthDelimited) {
#define DYNPB_IF(shape, type, Step)                             \
  if (BranchIfEqual(op, MakeOp(Shape::shape, FieldType::type))) \
    return Step<Shape::shape, TypeTraits<FieldType::type>>(at, block, *field);
      DYNPB_IF(kExplicit, kMessage, EnterMessage)
      DYNPB_IF(kImplicit, kString, ReadValue)
      DYNPB_IF(kExplicit, kBytes, ReadValue)
      DYNPB_IF(kExplicit, kString, ReadValue)
      DYNPB_IF(kList, kMessage, EnterMessage)
#undef DYNPB_IF
    }
    return Dispatch(op, at, block, field);
  }

  DYNPB_STEP bool ReadAnyRecord() {
    uint32_t tag = 0;
    const char* at = ReadVarint32(cursor_.p, cursor_.end, &tag);
    if (at == nullptr) return false;
    if (TagType(tag) == WireType::kEndGroup) return EndGroup(tag, at);
    if (at == cursor_.end) return false;
    const Field* field = cursor_.layout->Find(TagNumber(tag));
    const Op op = field == nullptr ? Op::kNone : OpFor(*field, tag, at);
    if (op == Op::kNone) return ReadUnknown(tag, at);
    if (field->indirect &&
        !state_.MakeRoom(IndirectCost(*cursor_.message, *field))) {
      return false;
    }
    return Dispatch(op, at, BlockFor(*cursor_.message, *field, state_.arena()),
                    field);
  }

  // `kNone` if the record is an unknown field after all.
  DYNPB_STEP Op OpFor(const Field& field, uint32_t tag, const char* at) const {
    if (field.tag != tag) return field.OtherOp(TagType(tag));
    // Making room for an indirect field displaces its oneof's other member,
    // which an undeclared number must not do.
    const bool undeclared =
        field.op == MakeOp(Shape::kExplicit, FieldType::kEnum) &&
        !field.Declares(
            static_cast<int32_t>(ReadLongVarint(at, cursor_.end).value));
    return undeclared ? Op::kNone : field.op;
  }

  DYNPB_STEP bool Dispatch(Op op, const char* at, Block& block,
                           const Field* field) {
#define DYNPB_CASE(shape, type, Step)                \
  case Index(MakeOp(Shape::shape, FieldType::type)): \
    return Step<Shape::shape, TypeTraits<FieldType::type>>(at, block, *field);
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
      case Index(Op::kEndGroup):
        return EndGroup(static_cast<uint8_t>(*cursor_.p), at);
      case Index(Op::kNone):
        return false;
      default:
        __builtin_unreachable();
    }
#undef DYNPB_PACKED_CASE
#undef DYNPB_VALUE_CASES
#undef DYNPB_CASE
  }

  DYNPB_STEP bool ReadUnknown(uint32_t tag, const char* at) {
    if (kQuick) return false;
    if (tag == kSetItemTag && cursor_.layout->is_message_set()) {
      const SetItem item = state_.FindSetItem();
      if (item.field != nullptr) return EnterSetItem(item);
    }
    return Advance(state_.SkipUnknown(tag, at));
  }

  DYNPB_STEP bool Advance(const char* next) {
    if (ABSL_PREDICT_FALSE(next == nullptr)) return false;
    cursor_.p = next;
    return true;
  }

  // Ends a step with a call that returns the next position, or null. The cursor
  // waits in memory meanwhile, so that it needs no register that calls keep.
  template <typename Call>
  DYNPB_STEP bool AdvanceByCall(Call call) {
    if (kQuick) state_.cursor() = cursor_;
    const char* next = call();
    if (kQuick) cursor_ = state_.cursor();
    return Advance(next);
  }

  DYNPB_STEP bool MakeRoom(size_t size) {
    return kQuick ? ABSL_PREDICT_TRUE(state_.arena().HasRoom(size))
                  : state_.MakeRoom(size);
  }

  // Values --------------------------------------------------------------------

  template <typename Traits>
  DYNPB_STEP bool TakeString(const char*& at, StoredString& value) {
    std::string_view text;
    if (ABSL_PREDICT_FALSE(!TakePayload<kPath>(at, cursor_.end, text))) {
      return false;
    }
    constexpr bool kIsUtf8 = Traits::kType == FieldType::kString;
    if constexpr (kQuick) {
      if (ABSL_PREDICT_FALSE(kIsUtf8 ? !state_.IsAsciiInWindow(text)
                                     : !state_.IsInWindow(text))) {
        return false;
      }
    } else if ((kIsUtf8 &&
                !IsValidUtf8(text, state_.readable_end(), BestCpuLevel())) ||
               !(state_.IsInWindow(text) || state_.CopyWindow(text))) {
      return false;
    }
    value = StoredString::Of(state_.StableCopy(text));
    return true;
  }

  template <Shape kShape, typename Traits>
  DYNPB_STEP bool ReadValue(const char* at, Block& block, const Field& field) {
    typename Traits::Type value{};
    const char* next = at;
    if constexpr (Traits::kIsString) {
      if (ABSL_PREDICT_FALSE(!TakeString<Traits>(next, value))) return false;
    } else if (ABSL_PREDICT_FALSE(!(TakeNumber<Traits, kPath>(
                   next, cursor_.end, value, state_.readable_end())))) {
      return false;
    }
    if constexpr (Traits::kType == FieldType::kEnum) {
      if (ABSL_PREDICT_FALSE((kQuick && static_cast<uint32_t>(value) >= 64) ||
                             !field.Declares(value))) {
        return ReadUnknown(MakeTag(TagNumber(field.tag), WireType::kVarint),
                           at);
      }
    }

    if constexpr (kShape == Shape::kList) {
      if (ABSL_PREDICT_FALSE(!Append<Traits>(block, field, value)))
        return false;
      if constexpr (Traits::kIsNumber) {
        // Numbers that aren't packed mostly follow one another.
        constexpr size_t kLongRow = 6;
        if (ListIn(block.at(field.offset)).size >= kLongRow &&
            next != cursor_.end && *next == *cursor_.p) {
          return AdvanceByCall([&]() DYNPB_STEP {
            return ReadRepeats<Traits>(next, block, field, state_);
          });
        }
      }
    } else if constexpr (kShape == Shape::kExplicit) {
      Store(Claim(block, field), value);
    } else {
      block.present = ABSL_PREDICT_FALSE(IsZero(value))
                          ? block.present & field.other_bits
                          : block.present | field.bit;
      Store(block.at(field.offset), value);
    }
    cursor_.p = next;
    return true;
  }

  // Lists ---------------------------------------------------------------------

  // Puts a new list of `size` elements in the field's slot.
  template <typename Traits, uint32_t kCapacity>
  DYNPB_STEP List* NewList(Block& block, const Field& field, uint32_t size) {
    constexpr size_t kBytes = List::Bytes(kCapacity, Traits::kSize);
    if (ABSL_PREDICT_FALSE(!MakeRoom(kBytes))) return nullptr;
    List* list =
        new (state_.arena().AllocateInRoom(kBytes)) List{size, kCapacity};
    Store(block.at(field.offset), list);
    return list;
  }

  template <typename Traits>
  DYNPB_STEP bool Append(Block& block, const Field& field,
                         typename Traits::Type value) {
    constexpr size_t kSize = Traits::kSize;
    constexpr size_t kFirst = List::kFirstCapacity;
    if ((block.present & field.bit) == 0) {
      List* list = NewList<Traits, kFirst>(block, field, 1);
      if (ABSL_PREDICT_FALSE(list == nullptr)) return false;
      block.present |= field.bit;
      Store(list->at(0, kSize), value);
      return true;
    }
    List* list = &ListIn(block.at(field.offset));
    if (ABSL_PREDICT_FALSE(list->size == list->capacity)) {
      if (list->size == kFirst) {
        const List& old = *list;
        list = NewList<Traits, List::kSecondCapacity>(block, field, kFirst);
        if (ABSL_PREDICT_FALSE(list == nullptr)) return false;
        std::memcpy(list->at(0, kSize), old.at(0, kSize), kFirst * kSize);
      } else {
        list = kQuick ? nullptr : state_.Reserve(block, field, 1);
        if (list == nullptr) return false;
      }
    }
    Store(list->at(list->size++, kSize), value);
    return true;
  }

  template <Shape kShape, typename Traits>
  DYNPB_STEP bool ReadRun(const char* at, Block& block, const Field& field) {
    std::string_view run;
    if (ABSL_PREDICT_FALSE(!TakePayload<kPath>(at, cursor_.end, run))) {
      return false;
    }
    if (ABSL_PREDICT_FALSE(run.empty())) return Advance(at);
    return AdvanceByCall([&]() DYNPB_STEP {
      return ReadPackedRun<Traits>(run, block, field, state_);
    });
  }

  // Nesting -------------------------------------------------------------------

  DYNPB_STEP bool MakeFrame() {
    return state_.HasFrameAfter(cursor_.top) ||
           (!kQuick && state_.GrowFrames());
  }

  template <Shape kShape, typename Traits>
  DYNPB_STEP bool EnterMessage(const char* at, Block& block,
                               const Field& field) {
    constexpr Nesting kNesting = kShape == Shape::kMap ? Nesting::kMapEntry
                                 : Traits::kType == FieldType::kGroup
                                     ? Nesting::kGroup
                                     : Nesting::kMessage;
    // A group's body is found to end only when its closing tag comes.
    std::string_view body(at, static_cast<size_t>(cursor_.end - at));
    if (kNesting != Nesting::kGroup &&
        ABSL_PREDICT_FALSE(!TakePayload<kPath>(at, cursor_.end, body))) {
      return false;
    }
    const Layout* layout =
        kQuick ? field.child_layout.load(std::memory_order_acquire)
               : &field.child();
    if (ABSL_PREDICT_FALSE(layout == nullptr || !MakeFrame())) return false;

    Block* child = nullptr;
    if (kShape == Shape::kExplicit &&
        ABSL_PREDICT_FALSE((block.present & field.bit) != 0)) {
      if (kQuick) return false;
      child = &MessageIn(block.at(field.offset));
    } else {
      if (ABSL_PREDICT_FALSE(!MakeRoom(layout->size()))) return false;
      char* memory = state_.arena().AllocateInRoom(layout->size());
      child = new (memory) Block();
      if (kShape == Shape::kExplicit) Store(Claim(block, field), child);
      if (kShape == Shape::kList &&
          ABSL_PREDICT_FALSE(!Append<Traits>(block, field, child))) {
        if (kQuick) state_.arena().ShrinkLast(memory, 0);
        return false;
      }
    }
    if (kNesting == Nesting::kMapEntry) cursor_.top[1].record = cursor_.p;
    Enter(kNesting, field, *layout, *child, body);
    return true;
  }

  DYNPB_STEP bool EnterSetItem(const SetItem& item) {
    const size_t cost = IndirectCost(*cursor_.message, *item.field) +
                        item.field->child().size();
    if (!MakeFrame() || !state_.MakeRoom(cost)) return false;
    cursor_.top[1].record = item.record_end;
    Enter(Nesting::kSetItem, *item.field, item.field->child(),
          MutableMessage(*cursor_.message, *item.field, state_.arena()),
          item.payload);
    return true;
  }

  DYNPB_STEP void Enter(Nesting nesting, const Field& field,
                        const Layout& layout, Block& child,
                        std::string_view body) {
    Frame& frame = *++cursor_.top;
    frame.message = cursor_.message;
    frame.layout = cursor_.layout;
    frame.end = cursor_.end;
    frame.field = &field;
    frame.nesting = nesting;
    cursor_.message = &child;
    cursor_.layout = &layout;
    cursor_.p = body.data();
    cursor_.end = body.data() + body.size();
  }

  DYNPB_STEP bool Leave() {
    const Layout& layout = *cursor_.layout;
    Block& message = *cursor_.message;
    if (ABSL_PREDICT_FALSE(!CoversRequiredBits(layout, message)) &&
        (kQuick || !state_.NoteIfIncomplete(layout, message))) {
      return false;
    }
    const Frame& frame = *cursor_.top--;
    cursor_.message = frame.message;
    cursor_.layout = frame.layout;
    cursor_.end = frame.end;
    return true;
  }

  // Fails for the outermost message, and for a group that was never closed.
  DYNPB_STEP bool FinishMessage() {
    const Frame& frame = *cursor_.top;
    if (ABSL_PREDICT_TRUE(frame.nesting == Nesting::kMessage)) return Leave();
    if (frame.nesting == Nesting::kMapEntry) {
      return (kQuick ? AppendNewEntry(frame) : state_.FinishEntry()) && Leave();
    }
    if (kQuick || frame.nesting != Nesting::kSetItem || !Leave()) return false;
    cursor_.p = frame.record;
    return true;
  }

  // For a whole entry of a small map, whose key is known to be new.
  DYNPB_STEP bool AppendNewEntry(const Frame& frame) {
    const Block& entry = *cursor_.message;
    const Field& field = *frame.field;
    const Field* key = cursor_.layout->fields().data();
    if (ABSL_PREDICT_FALSE(entry.present != 0b11 || entry.extras != nullptr ||
                           field.indirect || key[1].type == FieldType::kEnum)) {
      return false;
    }
    Map& map = Map::In(frame.message->at(field.offset));
    uint64_t filter = FilterBit(*key, entry.at(key->offset));
    if ((frame.message->present & field.bit) != 0) {
      if (ABSL_PREDICT_FALSE(map.is_indexed() || (map.filter & filter) != 0)) {
        return false;
      }
      filter |= map.filter;
    }
    map.filter = filter;
    return Append<TypeTraits<FieldType::kMessage>>(*frame.message, field,
                                                   cursor_.message);
  }

  DYNPB_STEP bool EndGroup(uint32_t tag, const char* at) {
    const Frame& frame = *cursor_.top;
    return frame.nesting == Nesting::kGroup && tag == frame.field->tag + 1 &&
           Leave() && Advance(at);
  }

  Cursor& cursor_;
  ParseState& state_;
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_CODEC_PARSE_STEPS_H_
