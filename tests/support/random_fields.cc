#include "tests/support/random_fields.h"

#include <algorithm>
#include <cstdint>

#include "src/descriptor/access.h"

namespace dynpb::test {

using internal::DescriptorAccess;

std::vector<const FieldDescriptor*> RandomFields::Some(
    const MessageDescriptor& type, int depth) {
  constexpr int kDeepest = 6;
  const auto extensions = DescriptorAccess::extensions_of(type);
  std::vector<const FieldDescriptor*> all(extensions.begin(), extensions.end());
  for (const FieldDescriptor& field : type.fields()) all.push_back(&field);
  if (all.empty() || depth > kDeepest) return {};
  std::sort(all.begin(), all.end(),
            [](auto* a, auto* b) { return a->number() < b->number(); });

  const size_t most = depth == 0 ? std::min<size_t>(2 * all.size(), 60) : 5;
  std::vector<const FieldDescriptor*> some(
      std::min(fields_left_, random_.Below(most + 1)));
  fields_left_ -= some.size();
  for (size_t i = 0; i < some.size(); ++i) {
    // Going back to a field, or on to a neighbour, makes fields interact.
    const FieldDescriptor* field =
        i > 0 && random_.OneIn(4) ? some[random_.Below(i)] : random_.Pick(all);
    const OneofDescriptor* oneof = field->containing_oneof();
    some[i] = oneof != nullptr && random_.OneIn(2)
                  ? &random_.Pick(oneof->fields())
                  : field;
  }
  return some;
}

size_t RandomFields::Count(const FieldDescriptor& field) {
  const bool many = field.message_type() == nullptr && random_.OneIn(6);
  return random_.Below(many ? 70 : 4);
}

std::string RandomFields::UnknownRecord(const MessageDescriptor& type) {
  if (DescriptorAccess::is_message_set(type)) return "";
  int number = 0;
  do {
    number = 1 + static_cast<int>(random_.Integer() % kMaxFieldNumber);
  } while (type.FindField(number) != nullptr ||
           type.file().pool().FindExtension(type, number) != nullptr);
  return AnyRecord(number, AnyWireType());
}

WireType RandomFields::AnyWireType() {
  constexpr WireType kTypes[] = {WireType::kVarint, WireType::kFixed64,
                                 WireType::kLengthDelimited,
                                 WireType::kStartGroup, WireType::kFixed32};
  return random_.Pick(kTypes);
}

std::string RandomFields::AnyRecord(int number, WireType type) {
  std::string record;
  RecordWriter writer(&record);
  if (type == WireType::kVarint) {
    writer.Varint(number, random_.Integer());
  } else if (type == WireType::kFixed32) {
    writer.Fixed32(number, static_cast<uint32_t>(random_.Integer()));
  } else if (type == WireType::kFixed64) {
    writer.Fixed64(number, random_.Integer());
  } else if (type == WireType::kStartGroup) {
    writer.Group(number, random_.OneIn(4) ? "" : AnyRecord(1, AnyWireType()));
  } else {
    writer.Bytes(number, random_.OneIn(2) ? random_.Bytes()
                                          : AnyRecord(2, AnyWireType()));
  }
  return record;
}

}  // namespace dynpb::test
