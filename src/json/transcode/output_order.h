// One pass writes fields and map entries as they come. This notes where each
// starts, finds those that come twice, and afterwards moves into order any that
// were not. It works alike on JSON members and on wire records.

#ifndef DYNPB_SRC_JSON_TRANSCODE_OUTPUT_ORDER_H_
#define DYNPB_SRC_JSON_TRANSCODE_OUTPUT_ORDER_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "absl/base/attributes.h"
#include "absl/base/optimization.h"
#include "absl/types/span.h"
#include "dynpb/descriptor.h"
#include "src/base/scratch.h"
#include "src/json/scan/text_buffer.h"
#include "src/json/transcode/bounds.h"
#include "src/json/transcode/plan.h"

namespace dynpb::internal::json {

// Where a step of a pass has got to. A null `in` means that it has given up.
struct Step {
  const char* in;
  char* out;
};
inline constexpr Step kGiveUp = {nullptr, nullptr};

// The value of a map's key: a string, or a number with its sign extended.
struct MapKey {
  // `value` is what follows the key's tag on the wire, and is well formed.
  static MapKey Of(FieldType type, std::string_view value);

  std::string_view text;
  uint64_t number = 0;
};

// A function that takes `end` is given the end of the output, which has
// `TextBuffer::kSlack` after it. One that returns false has given up.
class OutputOrder {
 public:
  struct Member {
    uint32_t rank;
    uint32_t offset;
  };

  // A message that is being written. It lives in its function's registers.
  struct OpenMessage {
    size_t first;  // Of its members.
    uint64_t marks = 0;
    size_t next_rank = 0;
  };

  OutputOrder(TextBuffers& buffers, Bounds& bounds)
      : output_(buffers.output()), spare_(buffers.spare()), bounds_(bounds) {}
  OutputOrder(const OutputOrder&) = delete;
  OutputOrder& operator=(const OutputOrder&) = delete;
  ~OutputOrder() {
    if (memory_) FinishMemory();
  }

  // Messages ------------------------------------------------------------------

  OpenMessage Open() const { return {count_}; }

  // The field is about to be written at `offset`, or to be left out.
  ABSL_ATTRIBUTE_ALWAYS_INLINE bool Add(OpenMessage& message,
                                        const FieldPlan& field, size_t offset) {
    const size_t index = count_;
    if (ABSL_PREDICT_FALSE(index == kMostMembers)) return false;
    count_ = index + 1;
    members_[index] = {field.rank, static_cast<uint32_t>(offset)};
    if (field.rank < message.next_rank) message.marks |= kDisorderMark;
    message.next_rank = field.rank + size_t{1};
    return true;
  }

  // The field is set. Returns false if a member of its oneof has been.
  static bool Mark(OpenMessage& message, const FieldPlan& field) {
    if (ABSL_PREDICT_FALSE((message.marks & field.mark) != 0)) return false;
    message.marks |= field.mark;
    return true;
  }

  // How much has been written since the last `Add`.
  size_t SizeOfLast(const char* end) const {
    return OffsetOf(end) - members_[count_ - 1].offset;
  }
  absl::Span<const Member> MembersFrom(size_t first) const {
    return {&members_[first], count_ - first};
  }

  // Closes a message that is in order and complete, and returns false for any
  // other, which is left for `Close`.
  ABSL_ATTRIBUTE_ALWAYS_INLINE bool CloseIfPlain(const OpenMessage& message,
                                                 const TypePlan& type) {
    const uint64_t required = type.required_marks();
    if (ABSL_PREDICT_FALSE((message.marks & (required | kDisorderMark)) !=
                           required))
      return false;
    count_ = message.first;
    return true;
  }
  bool Close(size_t first, uint64_t marks, char* end);

  // For JSON that `Close` has refused. It makes one array of the members of
  // each list, and returns the new end, or null if that is not all it takes.
  char* CloseJoiningLists(size_t first, const TypePlan& type,
                          bool use_proto_names, char* end);

  // Maps ----------------------------------------------------------------------

  size_t OpenMap() { return BorrowMemory().entries.size(); }

  // The key's text stays where it is until the map is closed.
  void AddEntry(MapKey key, const char* start) {
    Piece& piece = memory().entries.emplace_back();
    piece.key = key;
    piece.offset = OffsetOf(start);
  }

  // `first` is what `OpenMap` returned.
  enum class Entries : bool { kAsGiven, kByKey };
  bool CloseMap(size_t first, FieldType key_type, Entries order, char* end);

 private:
  static constexpr size_t kMostMembers = 1024;

  // A member or an entry. The key of a member is its rank.
  struct Piece {
    MapKey key;
    uint32_t offset;
    uint32_t size;
  };
  struct Memory {
    std::vector<Piece> entries;  // Of all the open maps.
    std::vector<uint32_t> table;
    Retention retention;
  };

  uint32_t OffsetOf(const char* end) const {
    return static_cast<uint32_t>(output_.text(end).size());
  }
  // Most calls need none.
  Memory& BorrowMemory() { return memory_ ? memory() : *memory_.emplace(); }
  Memory& memory() { return **memory_; }
  void FinishMemory();

  bool SwapIfShort(Member first, Member second, char* end) const;
  // These two close the message if they succeed.
  bool SortMembers(size_t first, char* end);
  bool SortManyMembers(size_t first, char* end);
  bool SortPieces(absl::Span<Piece> pieces, char* end);
  const char* SetAside(uint32_t offset, const char* end);
  bool AreDistinct(absl::Span<const Piece> pieces);
  void DropPieces(size_t first);

  size_t count_ = 0;  // Of `members_`.
  TextBuffer& output_;
  TextBuffer& spare_;
  Bounds& bounds_;
  std::optional<Scratch<Memory>> memory_;
  size_t most_pieces_ = 0;
  // Of all the open messages, and one that marks the end.
  std::array<Member, kMostMembers + 1> members_;
};

}  // namespace dynpb::internal::json

#endif  // DYNPB_SRC_JSON_TRANSCODE_OUTPUT_ORDER_H_
