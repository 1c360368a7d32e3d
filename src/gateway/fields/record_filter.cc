#include "src/gateway/fields/record_filter.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "absl/base/attributes.h"
#include "absl/base/optimization.h"
#include "dynpb/wire.h"
#include "src/codec/message_set.h"
#include "src/descriptor/access.h"
#include "src/message/type_traits.h"
#include "src/wire/record.h"
#include "src/wire/varint.h"

namespace dynpb::internal {
namespace {

constexpr uint32_t kNoEndTag = 0;

// The hot loop. Returns `end`, or the first record that needs a closer look: it
// has one of `number_bits`, or is a group's tag, or is malformed.
const char* SkipRecords(const char* p, const char* end, uint64_t number_bits) {
  number_bits |= SelectionNode::NumberBit(0);
  while (p < end) {
    uint32_t tag = 0;
    const char* next = ReadVarint32(p, end, &tag);
    if (next == nullptr) break;
    if ((number_bits & SelectionNode::NumberBit(TagNumber(tag))) != 0) break;
    next = SkipValue(tag, next, end);
    if (next == nullptr) break;
    p = next;
  }
  return p;
}

// The step that a record with `tag` belongs to. A known number with another
// wire type is an unknown field.
SelectionStep StepFor(const SelectionNode& node, uint32_t tag) {
  SelectionStep step = node.Find(TagNumber(tag));
  if (step.role == Role::kNone) step = node.FindSibling(TagNumber(tag));
  if (step.role == Role::kNone) return step;
  const WireType own = WireTypeOf(step.field->type());
  const bool is_packed_run = TagType(tag) == WireType::kLengthDelimited &&
                             step.field->is_repeated() &&
                             own != WireType::kStartGroup;
  return TagType(tag) == own || is_packed_run ? step : SelectionStep();
}

// Whether a record of the field can turn out to be an unknown field.
bool HasClosedValues(const FieldDescriptor& field) {
  return DescriptorAccess::is_closed_enum(field.is_map() ? *field.map_value()
                                                         : field);
}

// Writes `value` as a varint of exactly `size` bytes, which are enough.
void WritePaddedVarint(size_t value, size_t size, char* p) {
  for (; size > 1; --size, value >>= 7) *p++ = static_cast<char>(value | 0x80);
  *p = static_cast<char>(value);
}

// Each function returns the position after what it has read, or null on
// failure. `depth` is how many more levels may open.
class RecordFilter {
 public:
  explicit RecordFilter(MemoryBudget& budget) : budget_(budget) {}

  // Reads up to `end`, or in a group through its `end_tag`.
  const char* Message(const SelectionNode& node, const char* p, const char* end,
                      uint32_t end_tag, int depth) {
    while ((p = SkipRecords(p, end, node.number_bits)) < end) {
      uint32_t tag = 0;
      const char* value = ReadVarint32(p, end, &tag);
      if (value == nullptr) return nullptr;
      if (TagType(tag) == WireType::kEndGroup) {
        return tag == end_tag && Copy(p, value) ? value : nullptr;
      }
      const SelectionStep step = StepFor(node, tag);
      if (step.role == Role::kAncestor) {
        if (!Copy(p, value)) return nullptr;
        p = Submessage(*step.below, tag, value, end, depth);
      } else {
        p = Leaf(node, step, p, end, depth);
      }
      if (p == nullptr) return nullptr;
    }
    return end_tag == kNoEndTag ? p : nullptr;
  }

  FilteredRecords& result() { return result_; }

 private:
  const char* Submessage(const SelectionNode& node, uint32_t tag, const char* p,
                         const char* end, int depth) {
    if (depth <= 0) return nullptr;
    if (TagType(tag) == WireType::kStartGroup) {
      return Message(node, p, end, MakeTag(TagNumber(tag), WireType::kEndGroup),
                     depth - 1);
    }
    uint32_t size = 0;
    const char* body = ReadVarint32(p, end, &size);
    if (body == nullptr || size > static_cast<size_t>(end - body)) {
      return nullptr;
    }
    // The body can only shrink, so its new length fits where the old one did.
    std::string& out = result_.bytes;
    const size_t length_at = out.size();
    if (!Copy(p, body)) return nullptr;
    const size_t body_at = out.size();
    const char* next = Message(node, body, body + size, kNoEndTag, depth - 1);
    WritePaddedVarint(out.size() - body_at, body_at - length_at,
                      &out[length_at]);
    return next;
  }

  // A record that is not entered.
  ABSL_ATTRIBUTE_NOINLINE const char* Leaf(const SelectionNode& node,
                                           const SelectionStep& step,
                                           const char* p, const char* end,
                                           int depth) {
    Record record;
    const Scan scan = ScanRecord(p, end, depth, &record);
    if (!scan.ok()) return nullptr;
    bool fits = true;
    if (DescriptorAccess::is_message_set(*node.type) &&
        MakeTag(record.number, record.type) == kSetItemTag) {
      // Which extension an item holds is the parser's to say.
      fits = Copy(p, scan.at);
      result_.has_surplus = true;
    } else if (step.role == Role::kOneofSibling) {
      fits = CopyWithoutPayload(record);
      result_.has_surplus = true;
    } else if (step.role != Role::kNone) {
      fits = Copy(p, scan.at);
      result_.has_surplus |=
          step.role == Role::kMapKey || HasClosedValues(*step.field);
    }
    return fits ? scan.at : nullptr;
  }

  // An empty string or message displaces as well as a full one.
  bool CopyWithoutPayload(const Record& record) {
    if (!MakeRoom(kMaxTagBytes + kMaxVarintBytes)) return false;
    RecordWriter writer(&result_.bytes);
    if (record.type == WireType::kLengthDelimited) {
      writer.Bytes(record.number, "");
    } else if (record.type == WireType::kStartGroup) {
      writer.Group(record.number, "");
    } else {
      result_.bytes.append(record.bytes);
    }
    return true;
  }

  bool Copy(const char* begin, const char* end) {
    const auto size = static_cast<size_t>(end - begin);
    if (!MakeRoom(size)) return false;
    result_.bytes.append(begin, size);
    return true;
  }

  bool MakeRoom(size_t more) {
    std::string& out = result_.bytes;
    if (ABSL_PREDICT_TRUE(more <= out.capacity() - out.size())) return true;
    const size_t capacity = std::max(out.size() + more, 2 * out.capacity());
    if (!budget_.Charge(capacity)) return false;
    out.reserve(capacity);
    budget_.Refund(std::exchange(charged_, capacity));
    return true;
  }

  MemoryBudget& budget_;
  size_t charged_ = 0;
  FilteredRecords result_;
};

}  // namespace

std::optional<FilteredRecords> FilterRecords(std::string_view input,
                                             const SelectionNode& root,
                                             int max_depth,
                                             MemoryBudget& budget) {
  RecordFilter filter(budget);
  if (!input.empty() &&
      filter.Message(root, input.data(), input.data() + input.size(), kNoEndTag,
                     max_depth) == nullptr) {
    return std::nullopt;
  }
  return std::move(filter.result());
}

}  // namespace dynpb::internal
