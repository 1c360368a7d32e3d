// Writes wire records straight from JSON. json_to_wire.cc has the general
// mapping, and json_to_wire_well_known.cc the types with a form of their own.

#ifndef DYNPB_SRC_JSON_TRANSCODE_JSON_TO_WIRE_H_
#define DYNPB_SRC_JSON_TRANSCODE_JSON_TO_WIRE_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string_view>

#include "absl/base/attributes.h"
#include "absl/base/optimization.h"
#include "dynpb/json.h"
#include "src/json/scan/chunk.h"
#include "src/json/scan/padded_text.h"
#include "src/json/scan/text_buffer.h"
#include "src/json/transcode/bounds.h"
#include "src/json/transcode/indentation.h"
#include "src/json/transcode/output_order.h"
#include "src/json/transcode/plan.h"
#include "src/json/transcode/transcode.h"
#include "src/message/layout.h"

namespace dynpb::internal::json {

// Serves one call. It reads a padded copy of the text, and writes forward to a
// buffer that is large enough for any text of that size, so it checks the end
// of neither.
class JsonToWire {
 public:
  JsonToWire(const Layout& root, std::string_view json,
             const JsonParseOptions& options);

  bool Run(TakeResult take);

 private:
  // A reader is given `p` at the first character of a value, and writes its
  // records, tags and all. It stops after the value, and leaves it to its
  // caller to find that no comma or bracket follows, as after "truer".
  using Reader = Step (*)(JsonToWire& self, const FieldPlan& field,
                          const char* p, char* out);
  template <auto kMember>
  static Step Call(JsonToWire& self, const FieldPlan& field, const char* p,
                   char* out) {
    return (self.*kMember)(field, p, out);
  }
  static constexpr std::array<Reader, kActionCount> MakeReaders();
  static const std::array<Reader, kActionCount> kReaders;

  Step Read(const FieldPlan& field, const char* p, char* out) {
    return kReaders[Index(field.action)](*this, field, p, out);
  }

  template <Shape kShape, typename Traits>
  Step ReadValue(const FieldPlan& field, const char* p, char* out);
  template <typename Traits>
  Step ReadList(const FieldPlan& field, const char* start, char* first);
  template <typename Traits>
  Step ReadPacked(const FieldPlan& field, const char* start, char* record);
  Step ReadMap(const FieldPlan& field, const char* start, char* records);
  Step ReadEntry(const FieldPlan& map, const TypePlan& entry, const char* p,
                 char* out);
  Step ReadNested(const FieldPlan& field, const char* p, char* out);

  // These write a value without its tag, or nothing for one that is ignored.
  template <Shape kShape, typename Traits>
  Step ReadNumber(const FieldPlan& field, const char* p, char* out);
  Step ReadString(const char* p, char* out);
  Step ReadAnyString(const char* p, char* out);
  Step ReadBytes(const FieldPlan& field, const char* p, char* out);

  // These return the end of the value, or null.
  template <typename T>
  const char* ReadAnyNumber(const char* p, T* value);
  const char* ReadEnum(const FieldPlan& field, const char* p, int64_t* number);
  // A string with escapes is decoded to the spare buffer.
  const char* ReadText(const char* p, std::string_view* text) {
    if (*p != '"') return nullptr;
    const char* end = p + 1;
    uint32_t stops = 0;
    while ((stops = Chunk(end).NeedEscapeOrNotAscii()) == 0)
      end += Chunk::kSize;
    end += __builtin_ctz(stops);
    if (ABSL_PREDICT_FALSE(*end != '"')) return ReadAnyText(p + 1, text);
    *text = Between(p + 1, end);
    return end + 1;
  }
  const char* ReadAnyText(const char* p, std::string_view* text);
  const char* SkipValue(const char* start, int levels);

  // These write the body of a message.
  Step ReadMessage(const TypePlan& type, const char* p, char* out);
  Step ReadObject(const TypePlan& type, const char* start, char* body);
  Step ReadWellKnown(const TypePlan& type, const char* p, char* out);
  Step ReadAny(const TypePlan& type, const char* p, char* out);
  Step ReadUnderValue(const TypePlan& type, const char* start, char* body);
  Step ReadTime(const TypePlan& type, const char* p, char* out);
  Step ReadFieldMask(const TypePlan& type, const char* p, char* out);

  // A key and what follows it: the colon of a field, or for a null `field` the
  // end of a member that has been skipped.
  struct FoundKey {
    const FieldPlan* field;
    const char* next;
  };
  FoundKey FindKey(const TypePlan& type, const char* p);

  // The "@type" member of an `Any`.
  struct TypeMember {
    const char* begin = nullptr;
    const char* end = nullptr;
  };
  TypeMember FindTypeMember(const char* p, std::string_view* url);

  // The value that follows the colon at `p`, or null if there is no colon.
  static const char* AfterColon(const char* p) {
    if (ABSL_PREDICT_FALSE(*p != ':')) {
      p = SkipSpace(p);
      if (*p != ':') return nullptr;
    }
    return SkipSpace(p + 1);
  }

  // Calls `read_one(p, out)` for each member or element.
  template <char kOpener, char kCloser, typename ReadOne>
  ABSL_ATTRIBUTE_ALWAYS_INLINE Step ReadSequence(const char* p, char* out,
                                                 ReadOne read_one) {
    if (ABSL_PREDICT_FALSE(*p != kOpener)) return kGiveUp;
    Step step = {indentation_.AfterOpener(p + 1), out};
    if (*step.in == kCloser) return {step.in + 1, out};
    while (true) {
      step = read_one(step.in, step.out);
      if (ABSL_PREDICT_FALSE(step.in == nullptr)) return kGiveUp;
      if (*step.in != ',') {
        step.in = indentation_.BeforeCloser(step.in);
        if (*step.in == kCloser) return {step.in + 1, step.out};
        if (*step.in != ',') return kGiveUp;
      }
      step.in = indentation_.AfterComma(step.in + 1);
    }
  }

  static char* WriteTag(const FieldPlan& field, char* out) {
    const size_t size = field.tag_size;
    std::memcpy(
        out, reinterpret_cast<const char*>(&field) + offsetof(FieldPlan, tag),
        8);
    return out + size;
  }

  // Fills in the one byte that was left before `body` for its length, and moves
  // the body if that is too little. `step` has written it, or has given up.
  ABSL_ATTRIBUTE_ALWAYS_INLINE Step AddLength(char* body, Step step) {
    if (ABSL_PREDICT_FALSE(step.in == nullptr)) return kGiveUp;
    if (ABSL_PREDICT_FALSE(step.out - body >= 0x80)) {
      return AddLongLength(body, step);
    }
    body[-1] = static_cast<char>(step.out - body);
    return step;
  }
  Step AddLongLength(char* body, Step step);

  const Layout& root_;
  std::string_view json_;
  const JsonParseOptions& options_;
  bool has_proto_names_ = false;  // Whether the text has shown one yet.
  TypeMember type_member_;        // Of the innermost `Any`, if there is one.
  Indentation indentation_;
  TextBuffers buffers_;
  Bounds bounds_;
  OutputOrder order_{buffers_, bounds_};
};

}  // namespace dynpb::internal::json

#endif  // DYNPB_SRC_JSON_TRANSCODE_JSON_TO_WIRE_H_
