#include "src/cli/proto_source/options.h"

#include <cmath>
#include <cstdint>

#include "absl/strings/escaping.h"
#include "absl/strings/str_replace.h"
#include "dynpb/text_format.h"
#include "src/base/absl_view.h"
#include "src/compiler/loader.h"
#include "src/descriptor/real_text.h"

namespace dynpb::internal {
namespace {

constexpr size_t kLongestOneLiner = 60;

// "-0" would be an integer, which has no sign.
template <typename Float>
std::string FloatLiteral(Float value) {
  return value == 0 && std::signbit(value) ? "-0.0" : RealText(value);
}

// Every feature is a scalar, or a language's message of scalars.
bool IsFeatures(const FieldDescriptor& field, std::string_view prefix) {
  return field.message_type() != nullptr && !field.is_repeated() &&
         (prefix.empty() ? !field.is_extension() && field.name() == "features"
                         : prefix == "features.");
}

}  // namespace

std::string StringLiteral(std::string_view bytes) {
  return Cat("\"", absl::CEscape(ToAbsl(bytes)), "\"");
}

std::vector<std::string> OptionSpeller::Spell(const OptionsModel& options,
                                              Target target,
                                              std::string_view scope) {
  std::vector<std::string> spelled;
  if (options.bytes.value_or("").empty()) return spelled;
  DynamicMessage message(OptionsType(pool_, target));
  ParseOptions parse;
  parse.allow_partial = true;
  parse.limits = limits_;
  status_.Update(message.ParseFromString(*options.bytes, parse));
  const size_t size = message.ByteSize();
  message.DiscardUnknownFields();
  met_unknown_options_ |= message.ByteSize() != size;
  SpellFields(message, "", scope, &spelled);
  return spelled;
}

void OptionSpeller::SpellFields(MessageView message, std::string_view prefix,
                                std::string_view scope,
                                std::vector<std::string>* out) {
  for (const auto& [field, value] : message.fields()) {
    const std::string name =
        field.is_extension()
            ? Cat(prefix, "(", names_.ForOption(field, scope), ")")
            : Cat(prefix, field.name());
    if (IsFeatures(field, prefix) && value.As<MessageView>()->ByteSize() > 0) {
      SpellFields(*value.As<MessageView>(), Cat(name, "."), scope, out);
    } else if (const absl::StatusOr<ListView> list = value.As<ListView>();
               list.ok()) {
      for (const Value element : *list) {
        out->push_back(Cat(name, " = ", SpellValue(field, element)));
      }
    } else {
      out->push_back(Cat(name, " = ", SpellValue(field, value)));
    }
  }
}

std::string OptionSpeller::SpellValue(const FieldDescriptor& field,
                                      const Value& value) {
  if (field.enum_type() != nullptr) {
    const EnumValueDescriptor* named =
        field.enum_type()->FindValue(*value.As<int32_t>());
    if (named != nullptr) return std::string(named->name());
  }
  switch (value.kind()) {
    case Value::Kind::kBool:
      return *value.As<bool>() ? "true" : "false";
    case Value::Kind::kInt32:
    case Value::Kind::kInt64:
      return Cat(*value.As<int64_t>());
    case Value::Kind::kUint32:
    case Value::Kind::kUint64:
      return Cat(*value.As<uint64_t>());
    case Value::Kind::kFloat:
      return FloatLiteral(*value.As<float>());
    case Value::Kind::kDouble:
      return FloatLiteral(*value.As<double>());
    case Value::Kind::kString:
      return StringLiteral(*value.As<std::string_view>());
    case Value::Kind::kMessage:
      return SpellMessage(*value.As<MessageView>());
    case Value::Kind::kList:
    case Value::Kind::kMap:
      break;
  }
  status_.Update(
      absl::InvalidArgumentError(Cat("the option ", field.full_name(),
                                     " is a map, which source cannot spell")));
  return "";
}

std::string OptionSpeller::SpellMessage(MessageView message) {
  TextPrintOptions options;
  options.limits = limits_;
  options.single_line = true;
  std::string text;
  status_.Update(PrintText(message, &text, options));
  if (text.empty()) return "{}";
  if (text.size() <= kLongestOneLiner) return Cat("{ ", text, " }");
  options.single_line = false;
  status_.Update(PrintText(message, &text, options));
  text.pop_back();  // Its last line break.
  return Cat("{\n  ", absl::StrReplaceAll(text, {{"\n", "\n  "}}), "\n}");
}

}  // namespace dynpb::internal
