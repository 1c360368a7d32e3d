// Writes a message as JSON. printer.cc has the general mapping, and
// well_known.cc the types with a form of their own.

#ifndef DYNPB_SRC_JSON_PRINT_PRINTER_H_
#define DYNPB_SRC_JSON_PRINT_PRINTER_H_

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "absl/base/attributes.h"
#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "dynpb/json.h"
#include "src/base/memory_budget.h"
#include "src/base/scratch.h"
#include "src/json/scan/tables.h"
#include "src/json/scan/text_buffer.h"
#include "src/message/arena.h"
#include "src/message/layout.h"
#include "src/message/list_storage.h"

namespace dynpb::internal::json {

// Serves one call.
class Printer {
 public:
  explicit Printer(const JsonPrintOptions& options)
      : options_(options), budget_(options.limits, 0) {}
  ~Printer();

  absl::Status PrintMessage(const Layout& layout, const Block& message,
                            std::string* out);
  absl::Status PrintField(const Layout& layout, const Block& message,
                          const Field& field, std::string* out);

 private:
  struct Memory {
    std::vector<const Block*> entries;  // Of the open maps, sorted.
    Retention entries_retention;
    Arena payloads;  // Of each `Any`, parsed.
  };

  absl::Status Run(const Layout& root, absl::FunctionRef<char*(char*)> write,
                   std::string* out);
  absl::Status Failure() const;

  // A writer takes a cursor with the buffer's slack after it, and returns the
  // cursor moved on, or null for a failure. `depth` is that of the message that
  // it is given, or that holds its field.
  //
  // Every member and element is followed by a comma, and `Close` writes over
  // the last. That spares the loops a flag.
  char* WriteMessage(const Layout& layout, const Block& message, int depth,
                     char* out);
  // These two follow the opening brace. The second also covers defaults and the
  // sparse map.
  char* WriteMembers(const Layout& layout, const Block& message, int depth,
                     char* out);
  char* WriteMembersInFull(const Layout& layout, const Block& message,
                           int depth, char* out);
  // A null `slot` stands for the field's default.
  char* WriteField(const Field& field, const char* slot, int depth, char* out);
  char* WritePresent(const Field& field, const char* slot, int depth,
                     char* out);
  char* WriteDefault(const Field& field, int depth, char* out);
  template <typename Traits>
  char* WriteList(const Field& field, const List& list, int depth, char* out);
  char* WriteMap(const Field& map, const List& entries, int depth, char* out);
  char* WriteEntry(const Layout& layout, const Block& entry, int depth,
                   char* out);
  template <typename Traits>
  char* WriteValue(const Field& field, typename Traits::Type value, int depth,
                   char* out);
  char* RequireFields(const Layout& layout, const Block& message, char* out);

  char* Close(char closer, char* out) {
    out -= out[-1] == ',';
    *out++ = closer;
    return buffer_.Reserve(out, 0) ? out : nullptr;
  }

  char* WriteWellKnown(const Layout& layout, const Block& message, int depth,
                       char* out);
  char* WriteAny(const Layout& layout, const Block& any, int depth, char* out);
  char* WritePayload(const Layout& layout, std::string_view bytes, int depth,
                     char* out);
  char* WriteTime(const Layout& layout, const Block& message, char* out);
  char* WriteFieldMask(const Layout& layout, const Block& mask, char* out);
  char* WriteDynamicValue(const Layout& layout, const Block& value, int depth,
                          char* out);

  // Each returns null. A failure adds its path step by step as it unwinds.
  ABSL_ATTRIBUTE_COLD char* Fail(absl::Status why);
  ABSL_ATTRIBUTE_COLD char* FailedIn(const Field& field);
  ABSL_ATTRIBUTE_COLD char* FailedAt(size_t index);
  ABSL_ATTRIBUTE_COLD char* FailedAtKey(const Field& key, const char* slot);

  const JsonPrintOptions& options_;
  Scratch<Memory> memory_;
  TextBuffers buffers_;
  TextBuffer& buffer_ = buffers_.output();
  const Layout* root_ = nullptr;
  bool may_lack_required_ = false;
  size_t most_entries_ = 0;
  bool inside_any_ = false;
  MemoryBudget budget_;  // For payloads, whose bytes are its input.

  absl::Status failure_;  // If OK after a failure, the text is too large.
  std::vector<std::string> failure_path_;  // From the inside out.
};

}  // namespace dynpb::internal::json

#endif  // DYNPB_SRC_JSON_PRINT_PRINTER_H_
