// dynpb and libprotobuf must give the same verdict and the same message. The
// input is a byte that chooses a kitchen sink, then the message.

#include <memory>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "absl/strings/match.h"
#include "dynpb/descriptor_set.h"
#include "dynpb/text_format.h"
#include "google/protobuf/descriptor.h"
#include "google/protobuf/descriptor.pb.h"
#include "google/protobuf/dynamic_message.h"
#include "google/protobuf/io/zero_copy_stream_impl_lite.h"
#include "google/protobuf/message.h"
#include "google/protobuf/stubs/common.h"
#include "google/protobuf/text_format.h"
#include "google/protobuf/unknown_field_set.h"
#include "tests/fuzz/oracles.h"
#include "tests/fuzz/target.h"
#include "tests/support/kitchen_sink.h"
#include "tests/support/literals.h"

namespace dynpb::fuzz {
namespace {

namespace pb = google::protobuf;

class Peer {
 public:
  Peer() {
    std::string bytes;
    Must(SerializeDescriptorSet(test::KitchenSinkPool().files(), &bytes));
    pb::FileDescriptorSet set;
    Check(set.ParseFromString(bytes));
    for (const auto& file : set.file()) Check(pool_.BuildFile(file) != nullptr);
  }

  // Returns null if libprotobuf refuses `bytes`.
  std::unique_ptr<pb::Message> Parse(const MessageDescriptor& type,
                                     std::string_view bytes) {
    const pb::Descriptor* same =
        pool_.FindMessageTypeByName(std::string(type.full_name()));
    std::unique_ptr<pb::Message> message(factory_.GetPrototype(same)->New());
    if (!message->ParsePartialFromString(std::string(bytes))) message.reset();
    return message;
  }

 private:
#if GOOGLE_PROTOBUF_VERSION < 4022000
  pb::LogSilencer silencer_;  // It would log each string that is not UTF-8.
#endif
  pb::DescriptorPool pool_;
  pb::DynamicMessageFactory factory_;
};

// libprotobuf's `DynamicMessage` parses a map as a list of messages. This makes
// it a map, as in generated code: one entry for a key, without unknown fields.
// Returns false for an undeclared enum value, since generated code makes its
// whole entry an unknown field, in a place that is no longer known.
bool MakeMap(pb::Message& message, const pb::FieldDescriptor& field) {
  const pb::Reflection& fields = *message.GetReflection();
  const bool of_enums = field.message_type()->field(1)->enum_type() != nullptr;
  std::set<std::string> keys;
  for (int i = fields.FieldSize(message, &field) - 1; i >= 0; --i) {
    pb::Message& entry = *fields.MutableRepeatedMessage(&message, &field, i);
    pb::UnknownFieldSet& unknown =
        *entry.GetReflection()->MutableUnknownFields(&entry);
    if (of_enums && !unknown.empty()) return false;
    unknown.Clear();
    std::string key;
    pb::TextFormat::PrintFieldValueToString(
        entry, field.message_type()->field(0), -1, &key);
    if (!keys.insert(key).second) {
      fields.SwapElements(&message, &field, i,
                          fields.FieldSize(message, &field) - 1);
      fields.RemoveLast(&message, &field);
    }
  }
  return true;
}

// protoc 36 cuts an undeclared enum value to 32 bits. Older releases keep all
// 64 of one that was packed.
void NarrowUndeclaredEnums(pb::Message& message) {
  const pb::Descriptor* type = message.GetDescriptor();
  pb::UnknownFieldSet& unknown =
      *message.GetReflection()->MutableUnknownFields(&message);
  for (int i = 0; i < unknown.field_count(); ++i) {
    pb::UnknownField& record = *unknown.mutable_field(i);
    const pb::FieldDescriptor* field = type->FindFieldByNumber(record.number());
    if (field == nullptr) {
      field =
          type->file()->pool()->FindExtensionByNumber(type, record.number());
    }
    if (field != nullptr && field->enum_type() != nullptr &&
        record.type() == pb::UnknownField::TYPE_VARINT) {
      record.set_varint(
          static_cast<uint64_t>(static_cast<int32_t>(record.varint())));
    }
  }
}

// Returns false if the message cannot be compared. That holds for a MessageSet,
// since libprotobuf drops a malformed item where dynpb keeps it as unknown.
bool Normalize(pb::Message& message) {
  if (message.GetDescriptor()->options().message_set_wire_format())
    return false;
  NarrowUndeclaredEnums(message);
  const pb::Reflection& fields = *message.GetReflection();
  std::vector<const pb::FieldDescriptor*> present;
  fields.ListFields(message, &present);
  for (const pb::FieldDescriptor* field : present) {
    if (field->message_type() == nullptr) continue;
    if (field->is_map() && !MakeMap(message, *field)) return false;
    if (!field->is_repeated()) {
      if (!Normalize(*fields.MutableMessage(&message, field))) return false;
      continue;
    }
    for (int i = 0; i < fields.FieldSize(message, field); ++i) {
      if (!Normalize(*fields.MutableRepeatedMessage(&message, field, i))) {
        return false;
      }
    }
  }
  return true;
}

std::string SortedBytes(const pb::Message& message) {
  std::string bytes;
  {
    pb::io::StringOutputStream stream(&bytes);
    pb::io::CodedOutputStream coded(&stream);
    coded.SetSerializationDeterministic(true);
    Check(message.SerializePartialToCodedStream(&coded));
  }
  return bytes;
}

void Run(std::string_view input) {
  static auto* const peer = new Peer();
  const MessageDescriptor& type = ChooseType(TakeByte(&input) & 1);
  DynamicMessage ours(type);
  const absl::Status verdict = ours.ParseFromString(input, Partial());
  const std::unique_ptr<pb::Message> theirs = peer->Parse(type, input);
  if (theirs == nullptr) return Check(!verdict.ok());
  // libprotobuf drops a tag's excess bits, but the conformance suite refuses
  // it.
  if (absl::StrContains(verdict.message(), "tag longer than 32 bits")) return;
  // protoc 36 refuses every type id of 0 in a MessageSet's item, and older
  // releases only the one that counts.
  if (absl::StrContains(verdict.message(), ".set: field number 0")) return;
  Must(verdict);
  if (!Normalize(*theirs)) return;

  // The text shows every value as each side sees it, all but a NaN's bits.
  std::string our_text;
  std::string their_text;
  Must(PrintText(ours, &our_text));
  Check(pb::TextFormat::PrintToString(*theirs, &their_text));
  CheckEqual(our_text, their_text);

  const std::unique_ptr<pb::Message> relayed =
      peer->Parse(type, test::ToBytes(ours));
  Check(relayed != nullptr && Normalize(*relayed));
  CheckEqual(SortedBytes(*relayed), SortedBytes(*theirs));
}

std::vector<std::string> Seeds() {
  std::vector<std::string> seeds;
  for (std::string& seed : WireSeeds()) {
    if (&ChooseType(seed[0]) == &ChooseType(seed[0] & 1)) {
      seeds.push_back(std::move(seed));
    }
  }
  return seeds;
}

}  // namespace

const Target targets::differential = {Run, Seeds, 1};

}  // namespace dynpb::fuzz
