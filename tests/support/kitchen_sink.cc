#include "tests/support/kitchen_sink.h"

#include <memory>
#include <string>
#include <string_view>

#include "src/base/absl_view.h"
#include "tests/support/field_types.h"
#include "tests/support/must.h"

namespace dynpb::test {
namespace {

using internal::Append;
using internal::Cat;

constexpr std::string_view kColor =
    "enum Color { ZERO = 0; ONE = 1; TWO = 2; MINUS = -1; BIG = 1000; }\n";

constexpr std::string_view kHead2 = R"(syntax = "proto2";
package sink2;
import "google/protobuf/any.proto";
message Required { required int32 a = 1; optional Required next = 2; }
message Set { option message_set_wire_format = true; extensions 4 to max; }
message Item {
  extend Set { optional Item item = 100; }
  optional int32 a = 1;
  optional Set set = 2;
}
message Sink {
  optional google.protobuf.Any any = 200;
  optional Required required = 201;
  optional Set set = 202;
  extensions 1000 to max;
)";

constexpr std::string_view kHead3 = R"(syntax = "proto3";
package sink3;
import "google/protobuf/any.proto";
import "google/protobuf/duration.proto";
import "google/protobuf/empty.proto";
import "google/protobuf/field_mask.proto";
import "google/protobuf/struct.proto";
import "google/protobuf/timestamp.proto";
import "google/protobuf/wrappers.proto";
message Sink {
  google.protobuf.Any any = 200;
  google.protobuf.Timestamp timestamp = 201;
  google.protobuf.Duration duration = 202;
  google.protobuf.FieldMask field_mask = 203;
  google.protobuf.Struct struct = 204;
  google.protobuf.Value value = 205;
  google.protobuf.ListValue list_value = 206;
  google.protobuf.Int64Value int64_value = 207;
  google.protobuf.Empty empty = 208;
)";

std::string_view TypeName(FieldType type) {
  if (type == FieldType::kMessage) return "Sink";
  return type == FieldType::kEnum ? "Color" : FieldTypeName(type);
}

// The declarations of the fields of one type.
class Declarations {
 public:
  explicit Declarations(FieldType type) : type_(type) {}

  std::string Field(std::string_view label, std::string prefix, int base,
                    std::string_view options = "") const {
    if (type_ != FieldType::kGroup) {
      return Cat(label, TypeName(type_), Name(prefix, base), options, ";\n");
    }
    prefix[0] += 'A' - 'a';
    return Cat(label, "group", Name(prefix, base),
               " { optional int32 a = 1; optional Sink sink = 2; }\n");
  }

  std::string Lists(const std::string& plain, const std::string& packed,
                    int base) const {
    if (!IsPackable(type_)) return Field("repeated ", plain, base + 20);
    return Field("repeated ", plain, base + 20, " [packed = false]") +
           Field("repeated ", packed, base + 40, " [packed = true]");
  }

  std::string Maps() const {
    std::string maps;
    if (type_ != FieldType::kGroup) {
      Append(&maps, "map<string, ", TypeName(type_), ">", Name("m", 80), ";\n");
    }
    if (IsMapKey(type_)) {
      Append(&maps, "map<", TypeName(type_), ", string>", Name("k", 100),
             ";\n");
    }
    return maps;
  }

 private:
  std::string Name(std::string_view prefix, int base) const {
    return Cat(" ", prefix, "_", FieldTypeName(type_), " = ",
               base + static_cast<int>(type_));
  }

  FieldType type_;
};

std::string SinkFile(bool proto2) {
  std::string fields;
  std::string members;
  std::string extensions;
  for (const FieldType type : AllFieldTypes()) {
    if (type == FieldType::kGroup && !proto2) continue;
    const Declarations declare(type);
    Append(&fields, declare.Field(proto2 ? "optional " : "", "f", 0),
           declare.Lists("r", "p", 0), declare.Maps(),
           declare.Field("optional ", "d", 120,
                         proto2 ? DefaultOption(type, "TWO") : ""));
    Append(&members, declare.Field("", "o", 60));
    Append(&extensions, declare.Field("optional ", "x", 1000),
           declare.Lists("xr", "xp", 1000));
  }
  return Cat(proto2 ? kHead2 : kHead3, fields, "oneof choice {\n", members,
             "}\n}\n", kColor,
             proto2 ? Cat("extend Sink {\n", extensions, "}\n") : "");
}

}  // namespace

std::vector<SchemaFile> KitchenSinkFiles() {
  return {{"sink2.proto", SinkFile(/*proto2=*/true)},
          {"sink3.proto", SinkFile(/*proto2=*/false)}};
}

const DescriptorPool& KitchenSinkPool() {
  static const auto* const pool = new std::shared_ptr<const DescriptorPool>(
      ValueOf(LoadSchemaFromMemory(KitchenSinkFiles())));
  return **pool;
}

const MessageDescriptor& Sink2() {
  return *KitchenSinkPool().FindMessage("sink2.Sink");
}

const MessageDescriptor& Sink3() {
  return *KitchenSinkPool().FindMessage("sink3.Sink");
}

}  // namespace dynpb::test
