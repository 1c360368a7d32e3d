// Extracts, keeps or drops some fields of a message.
//
//   // Once:
//   auto routing = dynpb::FieldSelection::FromPaths(*type, {"customer.id"});
//   auto secrets = dynpb::FieldSelection::FromOption(*type, "debug_redact");
//
//   // For each request:
//   absl::Status status = routing->Extract(bytes, &order);
//   status = secrets->Drop(bytes, &bytes_to_log);
//
// The answer is always that of a full parse, however the input is encoded: the
// last of repeated records counts, the pieces of a submessage merge, and a
// displaced oneof member is gone for good.
//
// Paths. A path is field names or JSON names, joined by dots. An extension is
// its full name in brackets: `customer.[acme.tier]`. A path goes through a list
// to every element, and through a map to every value: `lines.sku`. It selects
// all that lies below its last field, and cannot enter the payload of an `Any`.
//
// Required fields are never checked, since a selection may leave them out.
//
// A selection is immutable, cheap to copy and safe to share between threads. It
// keeps its type's pool alive.

#ifndef DYNPB_FIELD_SELECTION_H_
#define DYNPB_FIELD_SELECTION_H_

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "dynpb/any_type_finder.h"
#include "dynpb/descriptor.h"
#include "dynpb/dynamic_message.h"
#include "dynpb/limits.h"

namespace dynpb {
namespace internal {
struct SelectionPlan;
}  // namespace internal

struct SelectionOptions {
  // Lets nothing through that the schema doesn't account for: no unknown field
  // at any depth, and no payload that `Drop` would search but has no type for.
  bool discard_unknown_fields = false;

  Limits limits;

  // For the payloads that `Drop` searches.
  AnyTypeFinder find_any_type = nullptr;
};

class FieldSelection {
 public:
  // A path that names no field is `InvalidArgument`.
  static absl::StatusOr<FieldSelection> FromPaths(
      const MessageDescriptor& type, const std::vector<std::string>& paths);

  // Every field and extension, at any depth, that has the option set, and not
  // to `false`. `option` is a standard field option such as "debug_redact", or
  // a custom one's full name. If the pool has no such option: `NotFound`.
  //
  // A field also has `debug_redact` if one of its options holds an enum value
  // that has it.
  static absl::StatusOr<FieldSelection> FromOption(
      const MessageDescriptor& type, std::string_view option);

  // Every field and extension, at any depth, for which `selects` is true. It is
  // called only before this returns.
  static FieldSelection FromPredicate(
      const MessageDescriptor& type,
      absl::FunctionRef<bool(const FieldDescriptor&)> selects);
  // The same, where `find_any_type` will return types of other pools. `selects`
  // is asked about their fields too, and the selection keeps them alive.
  static FieldSelection FromPredicate(
      const MessageDescriptor& type,
      absl::FunctionRef<bool(const FieldDescriptor&)> selects,
      absl::Span<const DescriptorPool* const> payload_pools);

  // Copies share their tables. There is no moved-from state.
  FieldSelection(const FieldSelection&) = default;
  FieldSelection& operator=(const FieldSelection&) = default;

  const MessageDescriptor& type() const;

  // Replaces `out`, which is of `type()`, with what `Keep` would leave of the
  // parsed input, or on failure with nothing. It builds no other field.
  //
  // In the messages on the way to a selected field, the tag and the length of
  // every record are checked, but not the contents of a skipped one. So this
  // accepts all that a full parse accepts, and some that it refuses.
  absl::Status Extract(std::string_view input, MessageRef out,
                       const SelectionOptions& options = {}) const;

  // Leaves only the selected fields and the messages on the way to them. Those
  // messages lose their unknown fields, but stay even if they are then empty.
  absl::Status Keep(MessageRef message,
                    const SelectionOptions& options = {}) const;

  // Removes the selected fields, and every unknown field that has the number of
  // a field on a path. Other unknown fields stay.
  //
  // A selection by option or predicate also searches the payload of each `Any`
  // whose type is found (see any_type_finder.h). In another pool, an option
  // goes by its name. A malformed payload is an error, and so is one from a
  // pool that the predicate was not asked about. `message` is then empty.
  absl::Status Drop(MessageRef message,
                    const SelectionOptions& options = {}) const;

  // The same from wire bytes to wire bytes, which are encoded afresh. `Keep`
  // checks its input as `Extract` does, and `Drop` as a full parse does. Each
  // replaces `out`, or on failure leaves it as it was. `input` may alias `out`.
  absl::Status Keep(std::string_view input, std::string* out,
                    const SelectionOptions& options = {}) const;
  absl::Status Drop(std::string_view input, std::string* out,
                    const SelectionOptions& options = {}) const;

 private:
  explicit FieldSelection(std::shared_ptr<const internal::SelectionPlan> plan);

  std::shared_ptr<const internal::SelectionPlan> plan_;
};

}  // namespace dynpb

#endif  // DYNPB_FIELD_SELECTION_H_
