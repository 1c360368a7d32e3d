#include "src/json/scan/tables.h"

#include <algorithm>

#include "src/base/absl_view.h"
#include "src/json/scan/escape.h"

namespace dynpb::internal::json {
namespace {

Snippet KeyOf(std::string_view name) { return Snippet(JsonString(name) + ':'); }

}  // namespace

Snippet::Snippet(std::string_view text) : size_(text.size()) {
  const size_t copied = text.copy(start_, kInlineSize);
  rest_.assign(text.begin() + copied, text.end());
}

MessageTables::MessageTables(const Layout& layout)
    : fields_(layout.fields().data()), by_key_(2 * layout.fields().size()) {
  const size_t count = layout.fields().size();
  const size_t own_count = layout.type().fields().size();
  json_keys_.reserve(count);
  proto_keys_.reserve(count);
  extension_keys_.reserve(count - own_count);  // So that they never move.
  for (uint32_t i = 0; i < count; ++i) {
    const FieldDescriptor& field = *fields_[i].descriptor;
    std::string_view json_name = field.json_name();
    std::string_view name = field.name();
    if (field.is_extension()) {
      json_name = name =
          extension_keys_.emplace_back(Cat("[", field.full_name(), "]"));
    } else if (fields_[i].shape != Shape::kExplicit) {
      without_presence_.push_back(&fields_[i]);
    }
    json_keys_.push_back(KeyOf(json_name));
    proto_keys_.push_back(KeyOf(name));
    by_key_.Add(json_name, i);
  }
  // One field's name may be another's JSON name, which then wins.
  for (uint32_t i = 0; i < own_count; ++i) {
    by_key_.Add(fields_[i].descriptor->name(), i);
  }
}

EnumTables::EnumTables(const EnumDescriptor& type)
    : values_(type.values().data()),
      is_null_value_(type.full_name() == "google.protobuf.NullValue" &&
                     type.FindValue(0) != nullptr),
      by_name_(2 * type.values().size()) {
  const size_t count = type.values().size();
  names_.reserve(count);
  for (uint32_t i = 0; i < count; ++i) {
    const std::string_view name = DescriptorAccess::json_name(values_[i]);
    names_.emplace_back(JsonString(name));
    by_name_.Add(name, i);
  }
  for (uint32_t i = 0; i < count; ++i) by_name_.Add(values_[i].name(), i);
  by_number_.resize(2 * count);
  for (size_t i = count; i-- > 0;) {  // The first of two aliases wins.
    const auto number = static_cast<uint32_t>(values_[i].number());
    if (number < by_number_.size()) by_number_[number] = &names_[i];
  }
}

const Snippet* EnumTables::Search(int32_t number) const {
  const EnumValueDescriptor* value = values_->type().FindValue(number);
  return value == nullptr ? nullptr : names_.data() + (value - values_);
}

}  // namespace dynpb::internal::json
