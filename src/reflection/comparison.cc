#include "src/reflection/comparison.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/base/attributes.h"
#include "src/base/hash_table.h"
#include "src/base/limit_errors.h"
#include "src/base/memory_budget.h"
#include "src/base/status.h"
#include "src/message/any_type.h"
#include "src/message/map_storage.h"
#include "src/message/slots.h"
#include "src/reflection/check_type.h"
#include "src/reflection/field_path.h"
#include "src/reflection/find_any_type.h"
#include "src/reflection/read_value.h"

namespace dynpb {
namespace internal {
namespace {

using Step = PathStep::Kind;

// The fields that don't count. The paths form a tree of numbered nodes.
class Ignored {
 public:
  static constexpr size_t kOffPath = 0;
  static constexpr size_t kIgnored = 1;
  static constexpr size_t kRoot = 2;

  explicit Ignored(const std::vector<const FieldDescriptor*>& anywhere)
      : anywhere_(anywhere.size()) {
    for (const FieldDescriptor* field : anywhere) anywhere_.insert(field);
  }

  void Add(const FieldPath& path) {
    size_t node = kRoot;
    for (size_t i = 0; i + 1 < path.size() && node != kIgnored; ++i) {
      node = edges_.try_emplace({node, path[i]}, kRoot + 1 + edges_.size())
                 .first->second;
    }
    if (node != kIgnored) edges_[{node, path.back()}] = kIgnored;
  }

  // The node that `field` leads to.
  size_t Below(size_t node, const FieldDescriptor* field) const {
    if (!anywhere_.empty() && anywhere_.contains(field)) return kIgnored;
    if (node == kOffPath) return kOffPath;
    const auto edge = edges_.find({node, field});
    return edge == edges_.end() ? kOffPath : edge->second;
  }

 private:
  HashSet<const FieldDescriptor*> anywhere_;
  HashMap<std::pair<size_t, const FieldDescriptor*>, size_t> edges_;
};

// For two floats whose bits differ, or are those of a NaN.
bool Close(double a, double b, const CompareOptions& options) {
  if (std::isnan(a) || std::isnan(b)) {
    return options.floats == FloatComparison::kNumeric && std::isnan(a) &&
           std::isnan(b);
  }
  if (a == b && options.floats != FloatComparison::kBits) return true;
  if (std::isinf(a) || std::isinf(b)) return false;
  const double apart = std::abs(a - b);
  const double larger = std::max(std::abs(a), std::abs(b));
  return (options.float_margin > 0 && apart <= options.float_margin) ||
         (options.float_fraction > 0 &&
          apart <= options.float_fraction * larger);
}

bool SameScalar(const Field& field, const char* a, const char* b,
                const CompareOptions& options) {
  if (field.is_string()) return StringIn(a) == StringIn(b);
  const bool same_bits = std::memcmp(a, b, field.value_size) == 0;
  const bool is_float = field.type == FieldType::kFloat;
  if (!is_float && field.type != FieldType::kDouble) return same_bits;
  if (same_bits && options.floats != FloatComparison::kIeee) return true;
  return is_float ? Close(Load<float>(a), Load<float>(b), options)
                  : Close(Load<double>(a), Load<double>(b), options);
}

bool KeyBefore(const Field& key, const Block& a, const Block& b) {
  const char* in_a = a.at(key.offset);
  const char* in_b = b.at(key.offset);
  return VisitType(key.type, [&](auto traits) {
    using Traits = decltype(traits);
    if constexpr (Traits::kIsNumber) {
      return Load<typename Traits::Type>(in_a) <
             Load<typename Traits::Type>(in_b);
    } else {
      return StringIn(in_a) < StringIn(in_b);
    }
  });
}

// Where a pair of messages stands.
struct Place {
  int depth;
  size_t node;  // Of `Ignored`.
};

// Each method that returns a bool returns whether to go on. A slot is null on
// the side that lacks it. What is not inlined stays out of the recursion's
// frames.
class Comparison {
 public:
  Comparison(const CompareOptions& options, const DescriptorPool& pool,
             const Ignored& ignored, AnyPayloads& payloads, DifferenceSink sink)
      : options_(options),
        pool_(pool),
        ignored_(ignored),
        payloads_(payloads),
        sink_(sink) {}

  bool Messages(const Layout& layout, const Block& a, const Block& b,
                Place place) {
    if (place.depth > std::max(options_.limits.max_depth, 0)) {
      return Fail(TooDeep(options_.limits.max_depth));
    }
    return (options_.expand_any && layout.well_known() == WellKnown::kAny
                ? Anys(layout, a, b, place)
                : Fields(layout, a, b, place)) &&
           (options_.ignore_unknown_fields ||
            UnknownFields(a) == UnknownFields(b) ||
            ReportUnknown(layout, a, b));
  }

  const absl::Status& status() const { return status_; }

 private:
  bool Fields(const Layout& layout, const Block& a, const Block& b,
              Place place) {
    const size_t first = PushPresentFields(layout, a, b);
    for (size_t i = first; i < fields_.size(); ++i) {
      const Field& field = *fields_[i];
      const Place below = {place.depth + 1,
                           ignored_.Below(place.node, field.descriptor)};
      if (below.node == Ignored::kIgnored) continue;
      path_.push_back({Step::kField, &field});
      if (!WholeFields(field, FindSlot(a, field), FindSlot(b, field), below)) {
        return false;
      }
      path_.pop_back();
    }
    fields_.resize(first);
    return true;
  }

  // Adds those that either has, by number, and returns where they start.
  ABSL_ATTRIBUTE_NOINLINE size_t PushPresentFields(const Layout& layout,
                                                   const Block& a,
                                                   const Block& b) {
    const size_t first = fields_.size();
    ForEachField(layout, a, [&](const Field& field, const char* /*slot*/) {
      fields_.push_back(&field);
      return true;
    });
    ForEachField(layout, b, [&](const Field& field, const char* /*slot*/) {
      if (FindSlot(a, field) == nullptr) fields_.push_back(&field);
      return true;
    });
    std::sort(fields_.begin() + static_cast<ptrdiff_t>(first), fields_.end(),
              [](const Field* x, const Field* y) {
                return x->descriptor->number() < y->descriptor->number();
              });
    return first;
  }

  bool WholeFields(const Field& field, const char* a, const char* b,
                   Place place) {
    if (field.is_map()) return Maps(field, a, b, place);
    if (field.is_list()) return Lists(field, a, b, place);
    if (field.shape != Shape::kImplicit) return Values(field, a, b, place);
    const Cell zero = Cell::Default(field);
    return Values(field, a == nullptr ? zero.slot() : a,
                  b == nullptr ? zero.slot() : b, place);
  }

  bool Values(const Field& field, const char* a, const char* b, Place place) {
    if (a == nullptr || b == nullptr) return Report(field, a, b);
    if (field.is_message()) {
      return Messages(field.child(), MessageIn(a), MessageIn(b), place);
    }
    return SameScalar(field, a, b, options_) || Report(field, a, b);
  }

  bool Lists(const Field& field, const char* a, const char* b, Place place) {
    const auto size = [](const char* slot) -> size_t {
      return slot == nullptr ? 0 : ListIn(slot).size;
    };
    const auto element = [&](const char* slot, size_t i) -> const char* {
      return i < size(slot) ? ListIn(slot).at(i, field.value_size) : nullptr;
    };
    path_.push_back({Step::kIndex});
    for (size_t i = 0; i < std::max(size(a), size(b)); ++i) {
      path_.back().index = i;
      if (!Values(field, element(a, i), element(b, i), place)) return false;
    }
    path_.pop_back();
    return true;
  }

  ABSL_ATTRIBUTE_NOINLINE bool Maps(const Field& map, const char* a,
                                    const char* b, Place place) {
    std::vector<const Block*> of_a;
    std::vector<const Block*> of_b;
    if (a != nullptr) AppendSortedEntries(map, ListIn(a), &of_a);
    if (b != nullptr) AppendSortedEntries(map, ListIn(b), &of_b);
    const Field& key = KeyField(map);
    const Field& value = ValueField(map);
    path_.push_back({Step::kKey, &map});
    auto x = of_a.begin();
    auto y = of_b.begin();
    while (x != of_a.end() || y != of_b.end()) {
      const bool both = x != of_a.end() && y != of_b.end();
      const bool in_a = both ? !KeyBefore(key, **y, **x) : x != of_a.end();
      const bool in_b = both ? !KeyBefore(key, **x, **y) : !in_a;
      path_.back().entry = in_a ? *x : *y;
      const char* from_a = in_a ? (*x++)->at(value.offset) : nullptr;
      const char* from_b = in_b ? (*y++)->at(value.offset) : nullptr;
      if (!Values(value, from_a, from_b, place)) return false;
    }
    path_.pop_back();
    return true;
  }

  ABSL_ATTRIBUTE_NOINLINE bool Anys(const Layout& any, const Block& a,
                                    const Block& b, Place place) {
    const std::string_view url = AnyUrl(any, a);
    const std::string_view name = AnyTypeName(url);
    const bool same_name = name.empty() ? url == AnyUrl(any, b)
                                        : name == AnyTypeName(AnyUrl(any, b));
    const auto counts = [&](const Field& field) {
      return ignored_.Below(place.node, field.descriptor) != Ignored::kIgnored;
    };
    if (!counts(AnyUrlField(any)) || !counts(AnyValueField(any))) {
      return Fields(any, a, b, place);
    }
    if (!same_name) return ReportMessages(any, a, b);
    if (options_.floats != FloatComparison::kIeee &&
        AnyValue(any, a) == AnyValue(any, b)) {
      return true;
    }
    const MessageDescriptor* type =
        FindAnyType(url, options_.find_any_type, any.type(), pool_);
    if (type == nullptr) return RawPayloads(any, a, b);

    const Layout& layout = Layout::Of(*type);
    const Place inside = {place.depth + 1, Ignored::kOffPath};
    AnyPayloads::Payload of_a(payloads_);
    absl::Status parsed = of_a.Parse(AnyValue(any, a), layout, inside.depth);
    AnyPayloads::Payload of_b(payloads_);
    if (parsed.ok())
      parsed = of_b.Parse(AnyValue(any, b), layout, inside.depth);
    if (absl::IsResourceExhausted(parsed)) return Fail(std::move(parsed));
    if (!parsed.ok()) return RawPayloads(any, a, b);
    path_.push_back({Step::kPayload, nullptr, 0, nullptr, type});
    if (!Messages(layout, of_a.message(), of_b.message(), inside)) return false;
    path_.pop_back();
    return true;
  }

  ABSL_ATTRIBUTE_NOINLINE bool RawPayloads(const Layout& any, const Block& a,
                                           const Block& b) {
    if (AnyValue(any, a) == AnyValue(any, b)) return true;
    path_.push_back({Step::kField, &AnyValueField(any)});
    const bool go_on = sink_(path_, AnyValue(any, a), AnyValue(any, b));
    path_.pop_back();
    return go_on;
  }

  ABSL_ATTRIBUTE_NOINLINE bool Report(const Field& field, const char* a,
                                      const char* b) {
    const auto read = [&field](const char* slot) -> std::optional<Value> {
      if (slot == nullptr) return std::nullopt;
      return ValueIn(field, slot);
    };
    return sink_(path_, read(a), read(b));
  }

  ABSL_ATTRIBUTE_NOINLINE bool ReportMessages(const Layout& layout,
                                              const Block& a, const Block& b) {
    return sink_(path_, HandleAccess::View(layout, a),
                 HandleAccess::View(layout, b));
  }

  ABSL_ATTRIBUTE_NOINLINE bool ReportUnknown(const Layout& layout,
                                             const Block& a, const Block& b) {
    Arena arena;
    const auto only_unknown = [&](const Block& from) -> std::optional<Value> {
      if (UnknownFields(from).empty()) return std::nullopt;
      Block& message = NewMessage(layout, arena);
      BorrowUnknownFields(message, UnknownFields(from), arena);
      return HandleAccess::View(layout, message);
    };
    path_.push_back({Step::kUnknown});
    const bool go_on = sink_(path_, only_unknown(a), only_unknown(b));
    path_.pop_back();
    return go_on;
  }

  bool Fail(absl::Status status) {
    status_ = std::move(status);
    return false;
  }

  const CompareOptions& options_;
  const DescriptorPool& pool_;
  const Ignored& ignored_;
  AnyPayloads& payloads_;
  DifferenceSink sink_;
  std::vector<PathStep> path_;
  std::vector<const Field*> fields_;  // Those of each open pair of messages.
  absl::Status status_;
};

}  // namespace

absl::Status Compare(MessageView a, MessageView b,
                     const CompareOptions& options, AnyPayloads& payloads,
                     DifferenceSink sink) {
  const MessageDescriptor& type = a.descriptor();
  DYNPB_RETURN_IF_ERROR(CheckType(b, type));
  Ignored ignored(options.ignored_fields);
  for (const std::string& text : options.ignored_paths) {
    DYNPB_ASSIGN_OR_RETURN(
        const FieldPath path,
        ParseFieldPath(type, text, PathSyntax::kSelection, "ignored path"));
    ignored.Add(path);
  }
  Comparison comparison(options, type.file().pool(), ignored, payloads, sink);
  comparison.Messages(HandleAccess::layout(a), HandleAccess::block(a),
                      HandleAccess::block(b), {0, Ignored::kRoot});
  return comparison.status().ok() ? absl::OkStatus()
                                  : At(type.full_name(), comparison.status());
}

}  // namespace internal

absl::StatusOr<bool> Equals(MessageView a, MessageView b,
                            const CompareOptions& options) {
  internal::MemoryBudget budget(options.limits, a.ByteSize() + b.ByteSize());
  internal::AnyPayloads payloads(options.limits, budget,
                                 internal::AnyPayloads::Input::kCounted);
  bool equal = true;
  DYNPB_RETURN_IF_ERROR(Compare(a, b, options, payloads,
                                [&equal](auto&&...) { return equal = false; }));
  return equal;
}

}  // namespace dynpb
