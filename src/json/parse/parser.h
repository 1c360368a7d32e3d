// Reads JSON into a message. parser.cc has the general mapping, and
// well_known.cc the types with a form of their own.

#ifndef DYNPB_SRC_JSON_PARSE_PARSER_H_
#define DYNPB_SRC_JSON_PARSE_PARSER_H_

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "absl/base/attributes.h"
#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "dynpb/json.h"
#include "src/base/memory_budget.h"
#include "src/json/parse/reader.h"
#include "src/message/arena.h"
#include "src/message/arena_budget.h"
#include "src/message/layout.h"

namespace dynpb::internal::json {

// Serves one call. The text is copied to the arena once, with the padding that
// the tokens need, and the message's strings point into that copy.
class Parser {
 public:
  enum class Source : uint8_t {
    kDocument,
    // A URL's parameter, put in quotes. It may be a bool, its field mask may be
    // in snake_case, its map entry replaces another, and its errors have no
    // position.
    kParameter,
  };

  Parser(Arena& arena, const JsonParseOptions& options, MemoryBudget& budget,
         Source source = Source::kDocument)
      : budget_(arena, budget),
        in_(budget_),
        arena_(arena),
        options_(options),
        source_(source) {}

  ~Parser() { budget_.budget(); }  // Charges the last allocations.

  // `message` is empty.
  absl::Status ParseMessage(std::string_view json, const Layout& layout,
                            Block& message);
  // `field` is absent, or is repeated and is added to.
  absl::Status ParseField(std::string_view json, const Layout& layout,
                          Block& message, const Field& field);

 private:
  class SeenFields;

  // An ignored enum value is read, but gives nothing.
  enum class ReadResult : uint8_t { kFault, kValue, kNothing };

  // For an object that is not the payload of an `Any`.
  static constexpr size_t kNoTypeKey = 0;

  absl::Status Run(std::string_view json, const Layout& root,
                   absl::FunctionRef<bool()> read);

  // These return what `Reader`'s functions do. `depth` is that of `message`.
  bool ReadMessage(const Layout& layout, Block& message, int depth);
  // `type_key` is the offset of the "@type" that the caller has dealt with.
  bool ReadMembers(const Layout& layout, Block& message, int depth,
                   size_t type_key);
  bool ReadOtherMember(const Layout& layout, std::string_view key,
                       size_t key_offset, int depth, size_t type_key);
  bool CheckOneof(const Layout& layout, const Block& message,
                  const Field& field, size_t key_offset);
  bool TakeNullAsUnset(const Field& field);
  bool ReadField(Block& message, const Field& field, int depth);
  // The same, inlined into the loop over members.
  bool Dispatch(Block& message, const Field& field, int depth);
  template <typename Traits>
  bool ReadScalars(Block& message, const Field& field);
  bool ReadMessages(Block& message, const Field& field, int depth);
  bool ReadMap(Block& message, const Field& map, int depth);
  bool ReadMapKey(Block& entry, const Field& key);
  template <typename Traits>
  ReadResult ReadScalar(const Field& field, typename Traits::Type* out);
  ReadResult ReadEnum(const Field& field, int32_t* out);
  ReadResult UnknownEnumValue(const Field& field, std::string_view name,
                              size_t offset);
  bool ReadQuotedBool(bool* out);

  bool ReadWellKnown(const Layout& layout, Block& message, int depth);
  bool ReadAny(const Layout& layout, Block& any, int depth);
  bool FindTypeUrl(std::string_view* url, size_t* key_offset);
  bool ReadPayload(const Layout& layout, Block& payload, int depth,
                   size_t type_key);
  bool ReadTime(const Layout& layout, Block& message);
  bool ReadFieldMask(const Layout& layout, Block& mask);
  bool ReadDynamicValue(const Layout& layout, Block& value, int depth);

  bool WithinLimits(int depth) {
    return ABSL_PREDICT_TRUE(depth <= options_.limits.max_depth) ? in_.Afford(0)
                                                                 : PastDepth();
  }
  ABSL_ATTRIBUTE_COLD bool PastDepth();
  ABSL_ATTRIBUTE_COLD bool DuplicateKey(size_t offset, std::string_view key);

  ArenaBudget budget_;
  Reader in_;
  Arena& arena_;
  const JsonParseOptions& options_;
  Source source_;
  const Layout* root_ = nullptr;
  bool may_lack_required_ = false;
};

}  // namespace dynpb::internal::json

#endif  // DYNPB_SRC_JSON_PARSE_PARSER_H_
