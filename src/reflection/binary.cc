// The calls of `MessageView` and `MessageRef` that run the binary codec.

#include <string>

#include "dynpb/message_ref.h"
#include "dynpb/message_view.h"
#include "src/base/limit_errors.h"
#include "src/base/status.h"
#include "src/codec/byte_size.h"
#include "src/codec/parser.h"
#include "src/codec/serializer.h"
#include "src/message/root.h"

namespace dynpb {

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
  char* flat = root_->arena().Allocate(input.size());
  char* next = flat;
  for (const absl::string_view piece : input.Chunks()) {
    next += piece.copy(next, piece.size());
  }
  ParseOptions in_place = options;
  in_place.alias_input = true;
  return MergeFromString({flat, input.size()}, in_place);
}

absl::Status MessageRef::ParseFromCord(const absl::Cord& input,
                                       const ParseOptions& options) const {
  // An external piece of a cord can be anywhere, even in this message.
  for (const absl::string_view piece : input.Chunks()) {
    if (root_->Owns(piece.data())) {
      const std::string copy(input);
      return ParseFromCord(absl::Cord(copy), options);
    }
  }
  return root_->Replace(*mutable_block_, "", [&](std::string_view /*none*/) {
    return MergeFromCord(input, options);
  });
}

}  // namespace dynpb
