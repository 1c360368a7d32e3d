// Writes a message backwards, last field first. The length of a submessage is
// then known when its prefix is due, so one pass does it, with no sizes cached.
// It doesn't recurse: a nested message pushes a frame.

#include "src/codec/serializer.h"

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>

#include "absl/base/attributes.h"
#include "absl/base/optimization.h"
#include "src/base/limit_errors.h"
#include "src/base/status.h"
#include "src/codec/hot_loop.h"
#include "src/codec/message_set.h"
#include "src/codec/output_buffer.h"
#include "src/codec/write_cursor.h"
#include "src/codec/write_stack.h"
#include "src/codec/write_values.h"
#include "src/message/required.h"
#include "src/message/slots.h"
#include "src/message/type_traits.h"
#include "src/wire/varint.h"

namespace dynpb::internal {
namespace {

// In one test. The ops from 64 on wrap around, but none to a bit that is set.
constexpr bool IsOneString(Op op) {
  uint64_t mask = 0;
  for (const Shape shape : {Shape::kExplicit, Shape::kImplicit}) {
    mask |= uint64_t{1} << Index(MakeOp(shape, FieldType::kString));
    mask |= uint64_t{1} << Index(MakeOp(shape, FieldType::kBytes));
  }
  return (mask >> Index(op) % 64 & 1) != 0;
}
#define DYNPB_CHECK(type) \
  static_assert(!IsOneString(MakeOp(Shape::kPacked, FieldType::type)));
DYNPB_CODED_NUMBERS(DYNPB_CHECK)
#undef DYNPB_CHECK
static_assert(!IsOneString(MakeOp(Shape::kMap, FieldType::kMessage)));

// Starts on any message: it may lack a field, or have extras.
ABSL_ATTRIBUTE_NOINLINE bool StartAny(const Layout& layout,
                                      const Block& message, WritePosition& at,
                                      WriteState& state) {
  at.rest = {layout.fields().data(), message.present, &message};
  state.may_lack_required |= MayLackRequired(layout, message);
  if (HasPages(message)) {
    at.top = state.stack.PushParts(layout, message, at.top);
    at.rest.bits = 0;
  }
  return state.out.Prepend(UnknownFields(message), at.p);
}

char* PrependItemStart(const Field& field, size_t size, char* p) {
  p = PrependVarint(kSetPayloadTag, PrependVarint(size, p));
  p = PrependVarint(static_cast<uint64_t>(field.descriptor->number()), p);
  return PrependVarint(kSetItemTag, PrependVarint(kSetTypeTag, p));
}

// A step writes before the position, where the buffer's slack is writable.
class Writer : WriteCursor {
 public:
  DYNPB_STEP explicit Writer(WriteState& memory)
      : WriteCursor{{memory.out.start(), {}, memory.stack.bottom()}, memory} {}

  // Returns the start of the output, or null on failure.
  DYNPB_STEP char* Run(const Layout& layout, const Block& message) {
    for (const size_t offset : {64, 128, 192}) {
      __builtin_prefetch(message.at(std::min(offset, layout.size())));
    }
    if (ABSL_PREDICT_FALSE(!Start(layout, message))) return nullptr;
    while (ABSL_PREDICT_TRUE(MakeSlack())) {
      if (at.rest.bits != 0) {
        if (ABSL_PREDICT_FALSE(!WriteLastField())) break;
      } else if (ABSL_PREDICT_TRUE(at.top->then == Then::kLength)) {
        at.p = PrependTag(*at.top->field, PrependInline(NestedSize(), at.p));
        if (ABSL_PREDICT_FALSE(!NextElement<Then::kLength>())) break;
      } else if (at.top->then == Then::kStop) {
        return at.p;
      } else if (!FinishUnusual()) {
        break;
      }
    }
    return nullptr;
  }

 private:
  // Goes by the presence bits, so absent fields cost nothing.
  DYNPB_STEP bool WriteLastField() {
    const auto highest =
        static_cast<unsigned>(63 ^ __builtin_clzll(at.rest.bits));
    at.rest.bits ^= uint64_t{1} << highest;
    const Field& field = at.rest.first[highest];
    const char* slot = at.rest.block->at(field.offset);
    int op = Index(field.op);
#define DYNPB_OP(shape, type) Index(MakeOp(Shape::shape, FieldType::type))
    if (IsOneString(field.op)) {
      return WriteValue<TypeTraits<FieldType::kBytes>>(field, slot, *this);
    }
    if (BranchIfEqual(op, DYNPB_OP(kExplicit, kMessage))) {
      return EnterOne<Then::kLength>(field, slot);
    }
#define DYNPB_VALUE_CASES(type)                                         \
  case DYNPB_OP(kImplicit, type):                                       \
  case DYNPB_OP(kExplicit, type):                                       \
    return WriteValue<TypeTraits<FieldType::type>>(field, slot, *this); \
  case DYNPB_OP(kList, type):                                           \
    return WriteList<TypeTraits<FieldType::type>>(field, ListIn(slot), *this);
#define DYNPB_PACKED_CASE(type) \
  case DYNPB_OP(kPacked, type): \
    return WritePacked<TypeTraits<FieldType::type>>(field, ListIn(slot), *this);
    switch (op) {
      DYNPB_CODED_TYPES(DYNPB_VALUE_CASES)
      DYNPB_CODED_NUMBERS(DYNPB_PACKED_CASE)
      case DYNPB_OP(kExplicit, kMessage):
        return EnterOne<Then::kLength>(field, slot);
      case DYNPB_OP(kExplicit, kGroup):
        return EnterOne<Then::kGroupTag>(field, slot);
      case DYNPB_OP(kMap, kMessage):
        if (ABSL_PREDICT_FALSE(state.deterministic)) {
          return EnterSorted(field, ListIn(slot));
        }
        [[fallthrough]];
      case DYNPB_OP(kList, kMessage):
        return EnterList<Then::kLength>(field, ListIn(slot).data<Block*>(),
                                        ListIn(slot).size);
      case DYNPB_OP(kList, kGroup):
        return EnterList<Then::kGroupTag>(field, ListIn(slot).data<Block*>(),
                                          ListIn(slot).size);
      case Index(Op::kNone):  // Lets the jump table start at zero.
        return false;
      default:
        __builtin_unreachable();
    }
#undef DYNPB_PACKED_CASE
#undef DYNPB_VALUE_CASES
#undef DYNPB_OP
  }

  DYNPB_STEP bool Push(Then then, const Field& field, uint32_t count) {
    if (!state.stack.HasRoom(at.top) &&
        !Call([&](WritePosition& saved)
                  DYNPB_STEP { return state.stack.Reserve(saved.top); })) {
      return false;
    }
    WriteFrame& frame = *++at.top;
    frame.rest = at.rest;
    frame.field = &field;
    frame.count = count;
    frame.then = then;
    return true;
  }

  DYNPB_STEP void Pop() {
    at.rest = at.top->rest;
    --at.top;
  }

  template <Then kThen>
  DYNPB_STEP bool EnterOne(const Field& field, const char* slot) {
    const Block& message = MessageIn(slot);
    return Push(kThen, field, 0) && StartNested<kThen>(field, message);
  }

  template <Then kThen>
  DYNPB_STEP bool EnterList(const Field& field, const Block* const* elements,
                            uint32_t count) {
    if (ABSL_PREDICT_FALSE(!Push(kThen, field, count - 1))) return false;
    at.top->elements = elements;
    return StartNested<kThen>(field, *elements[count - 1]);
  }

  DYNPB_STEP bool EnterSorted(const Field& map, const List& entries) {
    const Block* const* sorted = nullptr;
    Call([&](WritePosition& /*saved*/) DYNPB_STEP {
      sorted = state.stack.SortedEntries(map, entries);
      return true;
    });
    return EnterList<Then::kLength>(map, sorted, entries.size);
  }

  // After a nested message, goes on with the one before it, or with its parent.
  template <Then kThen>
  DYNPB_STEP bool NextElement() {
    WriteFrame& frame = *at.top;
    if (frame.count != 0) {
      return StartNested<kThen>(*frame.field, *frame.elements[--frame.count]);
    }
    Pop();
    return true;
  }

  template <Then kThen>
  DYNPB_STEP bool StartNested(const Field& field, const Block& message) {
    if (kThen == Then::kGroupTag) at.p = PrependInline(field.tag + 1, at.p);
    if (kThen == Then::kItemStart) at.p = PrependInline(kSetItemEndTag, at.p);
    at.top->size_after = state.out.SizeAt(at.p);
    const Layout* layout = field.child_layout.load(std::memory_order_acquire);
    if (ABSL_PREDICT_TRUE(layout != nullptr)) return Start(*layout, message);
    return Call([&](WritePosition& saved) DYNPB_STEP {
      return StartAny(field.FindChild(), message, saved, state);
    });
  }

  DYNPB_STEP bool Start(const Layout& layout, const Block& message) {
    PrefetchBefore(&message, 192);
    PrefetchBefore(&message, 256);
    at.rest = {layout.fields().data(), message.present, &message};
    return (CoversRequiredBits(layout, message) &&
            ABSL_PREDICT_TRUE(message.extras == nullptr)) ||
           Call([&](WritePosition& saved) DYNPB_STEP {
             return StartAny(layout, message, saved, state);
           });
  }

  DYNPB_STEP size_t NestedSize() const {
    return state.out.SizeAt(at.p) - at.top->size_after;
  }

  DYNPB_STEP bool FinishUnusual() {
    const Then then = at.top->then;
    if (then == Then::kGroupTag) {
      at.p = PrependTag(*at.top->field, at.p);
      return NextElement<Then::kGroupTag>();
    }
    if (then == Then::kItemStart) {
      const Field& field = *at.top->field;
      const size_t size = NestedSize();
      Pop();
      return WriteByCall(
          [&](char* p) DYNPB_STEP { return PrependItemStart(field, size, p); });
    }
    Pop();
    state.stack.PartPopped();
    if (then == Then::kMoreFields) return true;
    const Field& item = *at.rest.first;
    return EnterOne<Then::kItemStart>(item, at.rest.block->at(item.offset));
  }
};

DYNPB_HOT_LOOP char* WritePortably(const Layout& layout, const Block& message,
                                   WriteState& state) {
  return Writer(state).Run(layout, message);
}

#ifdef DYNPB_X86_64
// The same code. Without these instructions, finding the highest bit is slow on
// AMD's processors.
DYNPB_TARGET_AVX2 DYNPB_HOT_LOOP char* WriteAvx2(const Layout& layout,
                                                 const Block& message,
                                                 WriteState& state) {
  return Writer(state).Run(layout, message);
}
#endif

char* Write(const Layout& layout, const Block& message, WriteState& state,
            [[maybe_unused]] CpuLevel level) {
#ifdef DYNPB_X86_64
  if (level >= CpuLevel::kAvx2) return WriteAvx2(layout, message, state);
#endif
  return WritePortably(layout, message, state);
}

}  // namespace

absl::Status SerializeBinary(const Layout& layout, const Block& message,
                             const SerializeOptions& options,
                             absl::FunctionRef<void(const Serialized&)> take,
                             int depth, CpuLevel level) {
  WriteState state(options, depth);
  const char* start = Write(layout, message, state, level);
  if (ABSL_PREDICT_FALSE(start == nullptr ||
                         state.out.SizeAt(start) >
                             MaxMessageBytes(options.limits))) {
    return At(layout.type().full_name(), state.stack.is_too_deep()
                                             ? TooDeep(options.limits.max_depth)
                                             : TooLarge(options.limits));
  }
  if (ABSL_PREDICT_FALSE(state.may_lack_required) && !options.allow_partial) {
    DYNPB_RETURN_IF_ERROR(CheckRequired(layout, message));
  }
  take(state.out.Finish(start));
  return absl::OkStatus();
}

}  // namespace dynpb::internal
