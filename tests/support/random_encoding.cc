#include <cstddef>
#include <cstdint>
#include <string>

#include "dynpb/wire.h"
#include "src/descriptor/access.h"
#include "src/message/type_traits.h"
#include "src/wire/varint.h"
#include "tests/support/field_types.h"
#include "tests/support/random.h"
#include "tests/support/random_fields.h"

namespace dynpb::test {
namespace {

using internal::WireTypeOf;

class Encoder {
 public:
  explicit Encoder(Random& random) : random_(random), fields_(random) {}

  std::string Message(const MessageDescriptor& type, int depth) {
    const bool is_set = internal::DescriptorAccess::is_message_set(type);
    std::string out;
    for (const FieldDescriptor* field : fields_.Some(type, depth)) {
      if (random_.OneIn(10)) out += fields_.UnknownRecord(type);
      if (is_set) {
        Item(*field, depth, &out);
      } else if (random_.OneIn(15)) {
        WrongWireType(*field, &out);
      } else {
        Records(*field, depth, &out);
      }
    }
    return out;
  }

 private:
  void Records(const FieldDescriptor& field, int depth, std::string* out) {
    const size_t count = field.is_repeated() ? fields_.Count(field) : 1;
    if (field.is_repeated() && IsPackable(field.type()) && random_.OneIn(2)) {
      std::string run;
      for (size_t i = 0; i < count; ++i) Payload(field, depth, &run);
      Tag(field.number(), WireType::kLengthDelimited, out);
      Delimited(run, out);
      return;
    }
    for (size_t i = 0; i < count; ++i) {
      Tag(field.number(), WireTypeOf(field.type()), out);
      Payload(field, depth, out);
    }
  }

  void Item(const FieldDescriptor& field, int depth, std::string* out) {
    std::string type_id;
    Tag(2, WireType::kVarint, &type_id);
    Varint(static_cast<uint64_t>(field.number()), 5, &type_id);
    std::string message;
    Tag(3, WireType::kLengthDelimited, &message);
    Payload(field, depth, &message);
    RecordWriter(out).Group(
        1, random_.OneIn(2) ? type_id + message : message + type_id);
  }

  void WrongWireType(const FieldDescriptor& field, std::string* out) {
    const WireType type = fields_.AnyWireType();
    if (type != WireTypeOf(field.type()) &&
        !(field.is_repeated() && IsPackable(field.type()) &&
          type == WireType::kLengthDelimited)) {
      *out += fields_.AnyRecord(field.number(), type);
    }
  }

  // All of one value's record that follows its tag.
  void Payload(const FieldDescriptor& field, int depth, std::string* out) {
    const WireType wire = WireTypeOf(field.type());
    if (field.type() == FieldType::kGroup) {
      *out += Message(*field.message_type(), depth + 1);
      Tag(field.number(), WireType::kEndGroup, out);
    } else if (field.type() == FieldType::kMessage) {
      Delimited(Message(*field.message_type(), depth + 1), out);
    } else if (IsString(field.type())) {
      const bool utf8 = field.validates_utf8() || random_.OneIn(2);
      Delimited(utf8 ? random_.Utf8() : random_.Bytes(), out);
    } else if (field.enum_type() != nullptr && !random_.OneIn(4)) {
      const int64_t number = random_.Pick(field.enum_type()->values()).number();
      Varint(static_cast<uint64_t>(number), internal::kMaxVarintBytes, out);
    } else if (wire == WireType::kVarint) {
      Varint(random_.Integer(), internal::kMaxVarintBytes, out);
    } else {
      const uint64_t bits = random_.Integer();
      out->append(reinterpret_cast<const char*>(&bits),
                  wire == WireType::kFixed32 ? 4 : 8);
    }
  }

  void Tag(int number, WireType type, std::string* out) {
    Varint(internal::MakeTag(number, type), internal::kMaxTagBytes, out);
  }

  void Delimited(const std::string& payload, std::string* out) {
    Varint(payload.size(), internal::kMaxTagBytes, out);
    *out += payload;
  }

  // Sometimes padded, to at most `longest` bytes.
  void Varint(uint64_t value, size_t longest, std::string* out) {
    internal::AppendVarint(value, out);
    if (!random_.OneIn(10)) return;
    const size_t room = longest - internal::VarintSize(value);
    for (size_t left = random_.Below(room + 1); left > 0; --left) {
      out->back() = static_cast<char>(out->back() | 0x80);
      out->push_back('\0');
    }
  }

  Random& random_;
  RandomFields fields_;
};

}  // namespace

std::string RandomEncoding(const MessageDescriptor& type, Random& random) {
  return Encoder(random).Message(type, 0);
}

}  // namespace dynpb::test
