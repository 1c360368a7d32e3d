#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "dynpb/wire.h"
#include "src/base/absl_view.h"
#include "tests/support/field_types.h"
#include "tests/support/random.h"

namespace dynpb::test {
namespace {

using internal::Append;
using internal::Cat;

enum class Syntax : uint8_t { kProto2, kProto3, kEditions };
enum class Place : uint8_t { kMessage, kOneof, kExtension };

// Each draw is a statement of its own, since arguments have no fixed order.
class SchemaWriter {
 public:
  explicit SchemaWriter(Random& random)
      : random_(random),
        syntax_(static_cast<Syntax>(random.Below(3))),
        message_count_(1 + random.Below(4)) {}

  std::string File() {
    constexpr std::string_view kHeads[] = {"syntax = \"proto2\";\n",
                                           "syntax = \"proto3\";\n",
                                           "edition = \"2023\";\n"};
    std::string file(kHeads[static_cast<size_t>(syntax_)]);
    if (syntax_ == Syntax::kEditions && random_.OneIn(4)) {
      file += "option features.message_encoding = DELIMITED;\n";
    }
    file += "enum Dense { D0 = 0; D1 = 1; D2 = 2; }\nenum Sparse {\n";
    if (syntax_ == Syntax::kEditions) {
      file += "option features.enum_type = CLOSED;\n";
    }
    file += "S0 = 0; S1 = -3; S2 = 63; S3 = 64; S4 = 2147483647;\n}\n";
    for (size_t i = 0; i < message_count_; ++i) file += Message(TypeName(i));
    return file;
  }

 private:
  static std::string TypeName(size_t index) {
    return index == 0 ? "Root" : Cat("Type", index);
  }

  // Distinct numbers with tags of every size, in no order.
  std::vector<int> Numbers(size_t count) {
    constexpr int kStarts[] = {14, 100, 2040, 20000, 262140, 33554430};
    std::vector<int> numbers;
    for (int number = 0; numbers.size() < count; numbers.push_back(number)) {
      number += random_.OneIn(4) ? 1 + static_cast<int>(random_.Below(5)) : 1;
      if (random_.OneIn(count))
        number = std::max(number, random_.Pick(kStarts));
    }
    if (random_.OneIn(8)) numbers.back() = kMaxFieldNumber;
    for (size_t i = count; i > 1; --i) {
      std::swap(numbers[i - 1], numbers[random_.Below(i)]);
    }
    return numbers;
  }

  std::string Message(const std::string& name) {
    const bool wide = random_.OneIn(10);
    const std::vector<int> numbers =
        Numbers(1 + random_.Below(wide ? 400 : 16));
    std::string body;
    std::string extensions;
    for (size_t i = 0; i < numbers.size();) {
      if (random_.OneIn(8)) {
        Append(&body, "oneof choice", i, " {\n");
        const size_t members = 1 + random_.Below(wide ? 30 : 4);
        for (const size_t end = std::min(numbers.size(), i + members);
             i < end;) {
          body += Field(numbers[i++], Place::kOneof);
        }
        body += "}\n";
      } else if (syntax_ != Syntax::kProto3 && random_.OneIn(8)) {
        Append(&body, "extensions ", numbers[i], ";\n");
        extensions += Field(numbers[i++], Place::kExtension);
      } else {
        const int number = numbers[i++];
        body += random_.OneIn(7) ? Map(number) : Field(number, Place::kMessage);
      }
    }
    return Cat("message ", name, " {\n", body, "}\n",
               extensions.empty()
                   ? ""
                   : Cat("extend ", name, " {\n", extensions, "}\n"));
  }

  FieldType Type() {
    if (random_.OneIn(6)) return FieldType::kMessage;
    const FieldType type = random_.Pick(AllFieldTypes());
    return type == FieldType::kGroup && syntax_ == Syntax::kProto3 ? Type()
                                                                   : type;
  }

  std::string Spell(FieldType type) {
    if (IsMessage(type)) return TypeName(random_.Below(message_count_));
    if (type == FieldType::kEnum) return random_.OneIn(2) ? "Dense" : "Sparse";
    return std::string(FieldTypeName(type));
  }

  std::string Map(int number) {
    FieldType key = Type();
    if (!IsMapKey(key)) key = FieldType::kString;
    const std::string value = Spell(Type());
    return Cat("map<", FieldTypeName(key), ", ", value, "> field_", ++names_,
               " = ", number, ";\n");
  }

  std::string Field(int number, Place place) {
    const FieldType type = Type();
    const bool repeated = place != Place::kOneof && random_.OneIn(3);
    const bool optional = syntax_ == Syntax::kProto2 ||
                          (syntax_ == Syntax::kProto3 && random_.OneIn(3));
    std::string_view label =
        optional && place != Place::kOneof ? "optional " : "";
    if (repeated) label = "repeated ";
    const int id = ++names_;
    if (type == FieldType::kGroup && syntax_ == Syntax::kProto2) {
      const std::string first = Field(1, Place::kMessage);
      const std::string second = Map(20);
      return Cat(label, "group Group", id, " = ", number, " {\n", first, second,
                 "}\n");
    }
    const std::string type_name = Spell(type);
    const std::string option = Option(type, type_name, repeated, place);
    return Cat(label, type_name, " field_", id, " = ", number, option, ";\n");
  }

  std::string Option(FieldType type, const std::string& type_name,
                     bool repeated, Place place) {
    const bool editions = syntax_ == Syntax::kEditions;
    if (type == FieldType::kGroup) {
      return " [features.message_encoding = DELIMITED]";
    }
    if (IsMessage(type) || random_.OneIn(2)) return "";
    if (editions && type == FieldType::kString && random_.OneIn(2)) {
      return " [features.utf8_validation = NONE]";
    }
    if (repeated) {
      if (!IsPackable(type)) return "";
      if (editions) return " [features.repeated_field_encoding = EXPANDED]";
      return syntax_ == Syntax::kProto2 ? " [packed = true]"
                                        : " [packed = false]";
    }
    if (editions && place == Place::kMessage && type_name != "Sparse" &&
        random_.OneIn(2)) {
      return " [features.field_presence = IMPLICIT]";
    }
    if (syntax_ == Syntax::kProto3) return "";
    return DefaultOption(type, type_name == "Dense" ? "D2" : "S1");
  }

  Random& random_;
  Syntax syntax_;
  size_t message_count_;
  int names_ = 0;
};

}  // namespace

std::string RandomSchema(Random& random) { return SchemaWriter(random).File(); }

}  // namespace dynpb::test
