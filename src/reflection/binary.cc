// The calls of `MessageView` and `MessageRef` that run the binary codec.

#include <algorithm>
#include <string>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "dynpb/message_ref.h"
#include "dynpb/message_view.h"
#include "src/base/limit_errors.h"
#include "src/base/memory_budget.h"
#include "src/base/status.h"
#include "src/codec/byte_size.h"
#include "src/codec/parser.h"
#include "src/codec/serializer.h"
#include "src/message/arena_budget.h"
#include "src/message/root.h"

namespace dynpb {

using internal::ArenaBudget;
using internal::MemoryBudget;
using internal::Serialized;

size_t MessageView::ByteSize() const {
  return internal::ByteSize(*layout_, *block_);
}

absl::Status MessageView::SerializeToString(
    std::string* out, const SerializeOptions& options) const {
  return SerializeBinary(
      *layout_, *block_, options,
      [out](const Serialized& bytes) { bytes.AssignTo(out); });
}

absl::Status MessageView::SerializeToCord(
    absl::Cord* out, const SerializeOptions& options) const {
  return SerializeBinary(
      *layout_, *block_, options,
      [out](const Serialized& bytes) { *out = bytes.ToString(); });
}

absl::StatusOr<size_t> MessageView::SerializeToBuffer(
    absl::Span<char> out, const SerializeOptions& options) const {
  size_t size = 0;
  DYNPB_RETURN_IF_ERROR(
      SerializeBinary(*layout_, *block_, options, [&](const Serialized& bytes) {
        size = bytes.size();
        if (size <= out.size()) bytes.CopyTo(out.data());
      }));
  if (size <= out.size()) return size;
  return absl::OutOfRangeError(
      internal::Cat(descriptor().full_name(), ": the message takes ", size,
                    " bytes, but the buffer has ", out.size()));
}

absl::Status MessageRef::MergeFromString(std::string_view input,
                                         const ParseOptions& options) const {
  return MergeBinary(input, *layout_, *mutable_block_, root_->arena(), options);
}

absl::Status MessageRef::ParseFromString(std::string_view input,
                                         const ParseOptions& options) const {
  return root_->Replace(*mutable_block_, input, [&](std::string_view bytes) {
    return MergeFromString(bytes, options);
  });
}

absl::Status MessageRef::MergeFromCord(const absl::Cord& input,
                                       const ParseOptions& options) const {
  if (input.size() > internal::MaxMessageBytes(options.limits)) {
    return internal::At(descriptor().full_name(),
                        internal::TooLarge(options.limits));
  }
  // The one copy that a parse makes anyway also joins the pieces.
  MemoryBudget budget(options.limits, input.size());
  ArenaBudget charged(root_->arena(), budget);
  if (!charged.Afford(input.size())) {
    return internal::At(descriptor().full_name(), budget.Exceeded());
  }
  char* flat = root_->arena().Allocate(input.size());
  char* next = flat;
  for (const absl::string_view piece : input.Chunks()) {
    next += piece.copy(next, piece.size());
  }
  ParseOptions in_place = options;
  in_place.alias_input = true;
  return MergeBinary({flat, input.size()}, *layout_, *mutable_block_,
                     root_->arena(), in_place, 0, charged.budget());
}

absl::Status MessageRef::ParseFromCord(const absl::Cord& input,
                                       const ParseOptions& options) const {
  // An external piece of a cord can be anywhere, even in this message.
  const auto pieces = input.Chunks();
  const bool is_inside = std::any_of(
      pieces.begin(), pieces.end(),
      [&](absl::string_view piece) { return root_->Owns(piece.data()); });
  if (!is_inside) {
    return root_->Replace(*mutable_block_, "", [&](std::string_view /*none*/) {
      return MergeFromCord(input, options);
    });
  }

  absl::Cleanup clear = [&] { root_->Clear(*mutable_block_); };
  MemoryBudget budget(options.limits, input.size());
  if (!budget.Allows(2 * input.size())) {  // This copy, and the parser's.
    return internal::At(descriptor().full_name(), budget.Exceeded());
  }
  // Not the constructor from a string, for which g++ and clang 18 or later have
  // different symbols. Either may have built Abseil.
  absl::Cord outside;
  outside = static_cast<std::string>(input);
  std::move(clear).Cancel();
  return ParseFromCord(outside, options);
}

}  // namespace dynpb
