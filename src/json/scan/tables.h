// The names of a type's fields or an enum's values, made ready for JSON once.

#ifndef DYNPB_SRC_JSON_SCAN_TABLES_H_
#define DYNPB_SRC_JSON_SCAN_TABLES_H_

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>
#include <vector>

#include "dynpb/descriptor.h"
#include "dynpb/internal/lazy.h"
#include "src/descriptor/access.h"
#include "src/descriptor/name_table.h"
#include "src/message/layout.h"

namespace dynpb::internal::json {

// A piece of JSON, kept so that a short one is copied without a call.
class Snippet {
 public:
  explicit Snippet(std::string_view text);

  size_t size() const { return size_; }
  // The first bytes, or all and then zeros.
  std::string_view start() const { return {start_, kInlineSize}; }

  // May touch `kInlineSize` bytes, whatever the size is.
  char* Write(char* out) const {
    std::memcpy(out, start_, kInlineSize);
    if (ABSL_PREDICT_FALSE(size_ > kInlineSize)) {
      std::memcpy(out + kInlineSize, rest_.data(), size_ - kInlineSize);
    }
    return out + size_;
  }

 private:
  static constexpr size_t kInlineSize = 32;

  char start_[kInlineSize] = {};
  size_t size_;
  std::vector<char> rest_;
};

class MessageTables : public LazyValue {
 public:
  static const MessageTables& Of(const Layout& layout) {
    return layout.json_tables().Get<MessageTables>(layout);
  }

  explicit MessageTables(const Layout& layout);

  // The quoted key and colon of each of the layout's fields.
  const Snippet* keys(bool use_proto_names) const {
    return (use_proto_names ? proto_keys_ : json_keys_).data();
  }

  // The field with this JSON name or proto name, or null.
  const Field* Find(std::string_view key) const {
    const uint32_t index = by_key_.Find(key);
    return index == NameTable::kNotFound ? nullptr : fields_ + index;
  }

  // What `print_defaults` prints, by number.
  const std::vector<const Field*>& without_presence() const {
    return without_presence_;
  }

  // Where one-pass transcoding keeps its plan for the type.
  const Lazy& plan() const { return plan_; }

 private:
  Lazy plan_;
  const Field* fields_;
  std::vector<Snippet> json_keys_;
  std::vector<Snippet> proto_keys_;
  NameTable by_key_;
  std::vector<std::string> extension_keys_;  // What `by_key_` points to.
  std::vector<const Field*> without_presence_;
};

class EnumTables : public LazyValue {
 public:
  static const EnumTables& Of(const Field& field) {
    const EnumDescriptor& type = *field.descriptor->enum_type();
    return DescriptorAccess::json_names(type).Get<EnumTables>(type);
  }

  explicit EnumTables(const EnumDescriptor& type);

  // Whether this is `google.protobuf.NullValue`, whose JSON is null.
  bool is_null_value() const { return is_null_value_; }

  // The quoted name for `number`, or null if the enum doesn't declare it.
  const Snippet* NameOf(int32_t number) const {
    const auto index = static_cast<uint32_t>(number);
    return index < by_number_.size() ? by_number_[index] : Search(number);
  }

  // The value with this JSON name or proto name, or null.
  const EnumValueDescriptor* Find(std::string_view name) const {
    const uint32_t index = by_name_.Find(name);
    return index == NameTable::kNotFound ? nullptr : values_ + index;
  }

 private:
  const Snippet* Search(int32_t number) const;

  const EnumValueDescriptor* values_;
  bool is_null_value_;
  std::vector<Snippet> names_;             // In the order of `values_`.
  std::vector<const Snippet*> by_number_;  // For the first few numbers.
  NameTable by_name_;
};

}  // namespace dynpb::internal::json

#endif  // DYNPB_SRC_JSON_SCAN_TABLES_H_
