// Writes JSON straight from wire records. wire_to_json.cc has the general
// mapping, and wire_to_json_well_known.cc the types with a form of their own.

#ifndef DYNPB_SRC_JSON_TRANSCODE_WIRE_TO_JSON_H_
#define DYNPB_SRC_JSON_TRANSCODE_WIRE_TO_JSON_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

#include "absl/base/optimization.h"
#include "dynpb/descriptor.h"
#include "dynpb/json.h"
#include "src/json/scan/text_buffer.h"
#include "src/json/transcode/bounds.h"
#include "src/json/transcode/output_order.h"
#include "src/json/transcode/plan.h"
#include "src/json/transcode/transcode.h"
#include "src/json/transcode/wire_input.h"
#include "src/message/layout.h"

namespace dynpb::internal::json {

// Serves one call.
class WireToJson {
 public:
  WireToJson(const Layout& root, std::string_view binary,
             const JsonPrintOptions& options);

  bool Run(TakeResult take);

 private:
  // A writer is given `p`, just after a tag and before `end`, and `out` with
  // the buffer's slack after it. It writes the value and a comma, which the
  // bracket that closes an object or an array replaces.
  using Writer = Step (*)(WireToJson& self, const FieldPlan& field,
                          const char* p, const char* end, char* out);
  template <auto kMember>
  static Step Call(WireToJson& self, const FieldPlan& field, const char* p,
                   const char* end, char* out) {
    return (self.*kMember)(field, p, end, out);
  }
  static constexpr std::array<Writer, kActionCount> MakeWriters();
  static const std::array<Writer, kActionCount> kWriters;

  Step Write(Action action, const FieldPlan& field, const char* p,
             const char* end, char* out) {
    return kWriters[Index(action)](*this, field, p, end, out);
  }
  // The one value in `bytes`, even if it is zero.
  Step WriteExplicit(const FieldPlan& field, std::string_view bytes,
                     char* out) {
    return Write(ActionFor(Shape::kExplicit, field.field->type), field,
                 bytes.data(), bytes.data() + bytes.size(), out);
  }

  template <Shape kShape, typename Traits>
  Step WriteValue(const FieldPlan& field, const char* p, const char* end,
                  char* out);
  template <typename Traits>
  Step WriteList(const FieldPlan& field, const char* p, const char* end,
                 char* out);
  template <typename Traits>
  Step WritePacked(const FieldPlan& field, const char* p, const char* end,
                   char* out);
  Step WriteMap(const FieldPlan& field, const char* p, const char* end,
                char* out);
  Step WriteGroup(const FieldPlan& field, const char* p, const char* end,
                  char* out);
  // Gives a null `in` for a string that is not short and plain, or is empty.
  Step WriteShortString(const char* p, const char* end, char* out);
  Step WriteAnyString(const char* p, const char* end, char* out);
  Step WriteNested(const FieldPlan& field, const char* p, const char* end,
                   char* out);
  template <typename Traits>
  bool TakeValue(const char*& p, const char* end,
                 typename Traits::Type& value) const;
  template <typename Traits>
  char* WriteRun(std::string_view run, char* out);
  template <typename Traits>
  char* WriteNumber(const FieldPlan& field, typename Traits::Type value,
                    char* out);
  char* WriteEntry(const TypePlan& entry, std::string_view body, char* out);
  char* WriteDefault(const FieldPlan& field, char* out);
  char* WriteKey(const TypePlan& type, const FieldPlan& field, char* out);
  char* WriteOddKey(const TypePlan& type, const FieldPlan& field, char* out);
  char* WriteDefaults(const TypePlan& type, size_t first, char* out);
  char* CloseMembers(const TypePlan& type, size_t first, uint64_t marks,
                     char* out);
  // Takes back the key of a field that turns out to be absent.
  Step Omit(const char* next, char* out) const {
    return {next, out - order_.SizeOfLast(out)};
  }

  // These are given the whole body of a message, and return its end.
  Step WriteMessage(const TypePlan& type, const char* p, const char* end,
                    char* out);
  // Follows the opening brace.
  Step WriteMembers(const TypePlan& type, const char* p, const char* end,
                    char* out);
  Step WriteWellKnown(const TypePlan& type, const char* p, const char* end,
                      char* out);
  char* WriteAny(const TypePlan& type, std::string_view body, char* out);
  char* WriteTime(const TypePlan& type, std::string_view body, char* out);
  char* WriteFieldMask(const TypePlan& type, std::string_view body, char* out);
  char* WriteOnlyField(const TypePlan& type, std::string_view body, char* out);

  // The values of a type whose two fields are numbered 1 and 2, as they follow
  // their tags. One that is absent reads as zero.
  using Pair = std::array<std::string_view, 2>;
  static bool SplitPair(const TypePlan& type, std::string_view body,
                        Pair& pair);

  // Moves `p` past `tag`, if that and more comes next.
  static bool TakeTag(std::string_view tag, const char*& p, const char* end) {
    if (static_cast<size_t>(end - p) <= tag.size() || *p != tag[0])
      return false;
    for (size_t i = 1; i < tag.size(); ++i) {
      if (p[i] != tag[i]) return false;
    }
    p += tag.size();
    return true;
  }

  static char* Close(char closer, char* out) {
    // A branch is foreseen, where arithmetic would wait for the byte.
    if (ABSL_PREDICT_FALSE(out[-1] != ',')) *out++ = ',';
    out[-1] = closer;
    *out = ',';
    return out + 1;
  }

  TextBuffer& output() { return buffers_.output(); }

  const Layout& root_;
  WireInput input_;
  const JsonPrintOptions& options_;
  bool use_proto_names_;
  uint64_t first_marks_;  // Of each message.
  bool has_met_any_ = false;
  TextBuffers buffers_;
  Bounds bounds_;
  OutputOrder order_{buffers_, bounds_};
};

}  // namespace dynpb::internal::json

#endif  // DYNPB_SRC_JSON_TRANSCODE_WIRE_TO_JSON_H_
