// Writes a message backwards, last field first. The length of a submessage is
// then known when its prefix is due, so one pass does it, with no sizes cached.
// It doesn't recurse: a nested message pushes a frame.

#include "src/codec/serializer.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "absl/base/attributes.h"
#include "absl/base/optimization.h"
#include "src/base/limit_errors.h"
#include "src/base/status.h"
#include "src/codec/message_set.h"
#include "src/codec/output_buffer.h"
#include "src/codec/write_stack.h"
#include "src/codec/write_values.h"
#include "src/message/required.h"
#include "src/message/slots.h"
#include "src/message/type_traits.h"
#include "src/wire/varint.h"

namespace dynpb::internal {
namespace {

// What the serializer's loop leaves in memory.
struct WriteState {
  WriteState(const SerializeOptions& options, int depth)
      : deterministic(options.deterministic),
        stack(std::max(options.limits.max_depth, depth) - depth),
        out(MaxMessageBytes(options.limits)) {}

  uint64_t missing = 0;  // Not zero if a required field may be.
  bool deterministic;
  WriteStack stack;
  OutputBuffer out;
};

// Every member function is inlined into `Run`, and the address of the writer is
// never passed on, so its members live in registers.
#define DYNPB_STEP ABSL_ATTRIBUTE_ALWAYS_INLINE

// A step writes before `p_`, where the buffer's slack is writable.
class Writer {
 public:
  DYNPB_STEP explicit Writer(WriteState& state)
      : p_(state.out.start()), top_(state.stack.bottom()), state_(state) {}

  // Returns the start of the output, or null on failure.
  DYNPB_STEP char* Run(const Layout& layout, const Block& message) {
    if (ABSL_PREDICT_FALSE(!Start(layout, message))) return nullptr;
    while (ABSL_PREDICT_TRUE(state_.out.Reserve(p_))) {
      if (rest_.bits != 0) {
        if (ABSL_PREDICT_FALSE(!WriteLastField())) break;
      } else if (ABSL_PREDICT_TRUE(top_->then == Then::kLength)) {
        p_ = PrependTag(*top_->field, PrependLength());
        if (ABSL_PREDICT_FALSE(!NextElement<Then::kLength>())) break;
      } else if (top_->then == Then::kStop) {
        return p_;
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
        static_cast<unsigned>(63 ^ __builtin_clzll(rest_.bits));
    rest_.bits ^= uint64_t{1} << highest;
    const Field& field = rest_.first[highest];
    const char* slot = rest_.block->at(field.offset);
    OutputBuffer& out = state_.out;
#define DYNPB_OP(shape, type) Index(MakeOp(Shape::shape, FieldType::type))
#define DYNPB_VALUE_CASES(type)                                           \
  case DYNPB_OP(kImplicit, type):                                         \
  case DYNPB_OP(kExplicit, type):                                         \
    return WriteValue<TypeTraits<FieldType::type>>(field, slot, p_, out); \
  case DYNPB_OP(kList, type):                                             \
    return WriteList<TypeTraits<FieldType::type>>(field, ListIn(slot), p_, out);
#define DYNPB_PACKED_CASE(type)                                               \
  case DYNPB_OP(kPacked, type):                                               \
    p_ = WriteRun<TypeTraits<FieldType::type>>(field, ListIn(slot), p_, out); \
    return p_ != nullptr;
    switch (Index(field.op)) {
      DYNPB_CODED_TYPES(DYNPB_VALUE_CASES)
      DYNPB_CODED_NUMBERS(DYNPB_PACKED_CASE)
      case DYNPB_OP(kExplicit, kMessage):
        return EnterOne<Then::kLength>(field, slot);
      case DYNPB_OP(kExplicit, kGroup):
        return EnterOne<Then::kGroupTag>(field, slot);
      case DYNPB_OP(kMap, kMessage):
        if (ABSL_PREDICT_FALSE(state_.deterministic)) {
          return EnterList<Then::kLength>(
              field, state_.stack.SortedEntries(field, ListIn(slot)),
              ListIn(slot).size);
        }
        [[fallthrough]];
      case DYNPB_OP(kList, kMessage):
        return EnterList<Then::kLength>(field, ListIn(slot).data<Block*>(),
                                        ListIn(slot).size);
      case DYNPB_OP(kList, kGroup):
        return EnterList<Then::kGroupTag>(field, ListIn(slot).data<Block*>(),
                                          ListIn(slot).size);
      default:
        __builtin_unreachable();
    }
#undef DYNPB_PACKED_CASE
#undef DYNPB_VALUE_CASES
#undef DYNPB_OP
  }

  DYNPB_STEP bool Push(Then then, const Field& field, uint32_t count) {
    if (ABSL_PREDICT_FALSE(!state_.stack.Reserve(top_))) return false;
    ++top_;
    top_->rest = rest_;
    top_->field = &field;
    top_->count = count;
    top_->then = then;
    return true;
  }

  DYNPB_STEP void Pop() {
    rest_ = top_->rest;
    --top_;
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
    top_->elements = elements;
    return StartNested<kThen>(field, *elements[count - 1]);
  }

  // After a nested message, goes on with the one before it, or with its parent.
  template <Then kThen>
  DYNPB_STEP bool NextElement() {
    if (top_->count != 0) {
      return StartNested<kThen>(*top_->field, *top_->elements[--top_->count]);
    }
    Pop();
    return true;
  }

  template <Then kThen>
  DYNPB_STEP bool StartNested(const Field& field, const Block& message) {
    if (kThen == Then::kGroupTag) p_ = PrependVarint(field.tag + 1, p_);
    if (kThen == Then::kItemStart) p_ = PrependVarint(kSetItemEndTag, p_);
    top_->size_after = state_.out.SizeAt(p_);
    return Start(field.child(), message);
  }

  DYNPB_STEP bool Start(const Layout& layout, const Block& message) {
    PrefetchBefore(&message, 192);
    PrefetchBefore(&message, 256);
    rest_ = {layout.fields().data(), message.present, &message};
    state_.missing |= layout.required_bits() & ~rest_.bits;
    if (ABSL_PREDICT_TRUE(message.extras == nullptr)) return true;
    if (HasPages(message)) {
      top_ = state_.stack.PushParts(layout, message, top_);
      rest_.bits = 0;
    }
    p_ = state_.out.PrependOutOfLine(UnknownFields(message), p_);
    return p_ != nullptr;
  }

  DYNPB_STEP char* PrependLength() const {
    return PrependVarint(state_.out.SizeAt(p_) - top_->size_after, p_);
  }

  DYNPB_STEP bool FinishUnusual() {
    const Then then = top_->then;
    if (then == Then::kGroupTag) {
      p_ = PrependTag(*top_->field, p_);
      return NextElement<Then::kGroupTag>();
    }
    if (then == Then::kItemStart) {
      const int number = top_->field->descriptor->number();
      p_ = PrependVarint(kSetPayloadTag, PrependLength());
      p_ = PrependVarint(static_cast<uint64_t>(number), p_);
      p_ = PrependVarint(kSetItemTag, PrependVarint(kSetTypeTag, p_));
      Pop();
      return true;
    }
    Pop();
    state_.stack.PartPopped();
    return then == Then::kMoreFields ||
           EnterOne<Then::kItemStart>(*rest_.first,
                                      rest_.block->at(rest_.first->offset));
  }

  char* p_;             // All from here on is written.
  FieldSet rest_ = {};  // The fields at hand that are not.
  WriteFrame* top_;
  WriteState& state_;
};

#undef DYNPB_STEP

ABSL_ATTRIBUTE_NOINLINE char* WritePortably(const Layout& layout,
                                            const Block& message,
                                            WriteState& state) {
  return Writer(state).Run(layout, message);
}

#ifdef DYNPB_X86_64
// The same code. Without these instructions, finding the highest bit is slow on
// AMD's processors.
DYNPB_TARGET_AVX2 ABSL_ATTRIBUTE_NOINLINE char* WriteAvx2(const Layout& layout,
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
  if (ABSL_PREDICT_FALSE(state.missing != 0) && !options.allow_partial) {
    DYNPB_RETURN_IF_ERROR(CheckRequired(layout, message));
  }
  take(state.out.Finish(start));
  return absl::OkStatus();
}

}  // namespace dynpb::internal
