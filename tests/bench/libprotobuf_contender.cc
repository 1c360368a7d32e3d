// libprotobuf's DynamicMessage, and its generated code.

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "benchmark/benchmark.h"
#include "google/protobuf/arena.h"
#include "google/protobuf/descriptor.h"
#include "google/protobuf/descriptor.pb.h"
#include "google/protobuf/dynamic_message.h"
#include "google/protobuf/util/json_util.h"
#include "google/protobuf/util/type_resolver.h"
#include "google/protobuf/util/type_resolver_util.h"
#include "tests/bench/contender.h"

namespace dynpb::bench {
namespace {

namespace pb = google::protobuf;

constexpr char kTypeHost[] = "type.googleapis.com";

// An arena whose first block is kept, and is large enough for all of its use.
class ReusedArena {
 public:
  explicit ReusedArena(size_t bytes)
      : block_(2 * bytes + 4096), arena_(block_.data(), block_.size()) {}

  // Frees the previous message.
  pb::Message* New(const pb::Message& prototype) {
    arena_.Reset();
    return prototype.New(&arena_);
  }

 private:
  std::vector<char> block_;
  pb::Arena arena_;
};

void ReadFields(const pb::Message& message);

// Reads element `i` of a repeated field, or a singular field if `i` is -1.
void ReadValue(const pb::Message& m, const pb::FieldDescriptor* f, int i) {
  using benchmark::DoNotOptimize;
  using Field = pb::FieldDescriptor;
  const pb::Reflection& r = *m.GetReflection();
  const bool one = i < 0;
  switch (f->cpp_type()) {
    case Field::CPPTYPE_INT32:
      return DoNotOptimize(one ? r.GetInt32(m, f)
                               : r.GetRepeatedInt32(m, f, i));
    case Field::CPPTYPE_INT64:
      return DoNotOptimize(one ? r.GetInt64(m, f)
                               : r.GetRepeatedInt64(m, f, i));
    case Field::CPPTYPE_UINT32:
      return DoNotOptimize(one ? r.GetUInt32(m, f)
                               : r.GetRepeatedUInt32(m, f, i));
    case Field::CPPTYPE_UINT64:
      return DoNotOptimize(one ? r.GetUInt64(m, f)
                               : r.GetRepeatedUInt64(m, f, i));
    case Field::CPPTYPE_DOUBLE:
      return DoNotOptimize(one ? r.GetDouble(m, f)
                               : r.GetRepeatedDouble(m, f, i));
    case Field::CPPTYPE_FLOAT:
      return DoNotOptimize(one ? r.GetFloat(m, f)
                               : r.GetRepeatedFloat(m, f, i));
    case Field::CPPTYPE_BOOL:
      return DoNotOptimize(one ? r.GetBool(m, f) : r.GetRepeatedBool(m, f, i));
    case Field::CPPTYPE_ENUM:
      return DoNotOptimize(one ? r.GetEnumValue(m, f)
                               : r.GetRepeatedEnumValue(m, f, i));
    case Field::CPPTYPE_STRING: {
      std::string scratch;
      return DoNotOptimize(
          one ? r.GetStringReference(m, f, &scratch).size()
              : r.GetRepeatedStringReference(m, f, i, &scratch).size());
    }
    case Field::CPPTYPE_MESSAGE:
      return ReadFields(one ? r.GetMessage(m, f)
                            : r.GetRepeatedMessage(m, f, i));
  }
}

void ReadFields(const pb::Message& message) {
  const pb::Reflection& reflection = *message.GetReflection();
  std::vector<const pb::FieldDescriptor*> fields;
  reflection.ListFields(message, &fields);
  for (const pb::FieldDescriptor* field : fields) {
    if (!field->is_repeated()) {
      ReadValue(message, field, -1);
      continue;
    }
    const int size = reflection.FieldSize(message, field);
    for (int i = 0; i < size; ++i) ReadValue(message, field, i);
  }
}

// The operations that need only a prototype, which generated code has too.
class MessageContender : public Contender {
 public:
  explicit MessageContender(const pb::Message& prototype)
      : prototype_(prototype) {}

  Task Prepare(Operation operation, const Workload& workload) const override {
    switch (operation) {
      case Operation::kParse:
        return [this, &workload, arena = NewArena(workload)] {
          return arena->New(prototype_)->ParseFromString(workload.wire);
        };
      case Operation::kSerialize:
        return [message = Parse(workload), out = std::string()]() mutable {
          return message && message->SerializeToString(&out);
        };
      case Operation::kColdParse:
        return [this, &workload] { return ArenaBytes(workload) > 0; };
      case Operation::kMerge:
        return [this, source = Parse(workload), arena = NewArena(workload)] {
          if (source) arena->New(prototype_)->MergeFrom(*source);
          return source != nullptr;
        };
      default:
        return nullptr;
    }
  }

  // Leaves out long strings, which libprotobuf puts on the heap.
  size_t ArenaBytes(const Workload& workload) const override {
    pb::Arena arena;
    const bool ok = prototype_.New(&arena)->ParseFromString(workload.wire);
    return ok ? arena.SpaceAllocated() : 0;
  }

 protected:
  // Returns null on failure.
  std::shared_ptr<const pb::Message> Parse(const Workload& workload) const {
    const std::shared_ptr<ReusedArena> arena = NewArena(workload);
    pb::Message* message = arena->New(prototype_);
    if (!message->ParseFromString(workload.wire)) return nullptr;
    return {arena, message};
  }

 private:
  std::shared_ptr<ReusedArena> NewArena(const Workload& workload) const {
    return std::make_shared<ReusedArena>(ArenaBytes(workload));
  }

  const pb::Message& prototype_;
};

struct Schema {
  pb::DescriptorPool pool;
  pb::DynamicMessageFactory factory;
  const pb::Message* prototype = nullptr;
};

class DynamicContender : public MessageContender {
 public:
  explicit DynamicContender(std::unique_ptr<Schema> schema)
      : MessageContender(*schema->prototype), schema_(std::move(schema)) {}

  Task Prepare(Operation operation, const Workload& workload) const override {
    switch (operation) {
      case Operation::kToJson:
      case Operation::kFromJson:
        return Transcode(operation, workload);
      case Operation::kReadFields:
        return [message = Parse(workload)] {
          if (message) ReadFields(*message);
          return message != nullptr;
        };
      case Operation::kFirstUse:
        return [&workload] {
          const std::unique_ptr<Contender> fresh = LoadLibprotobuf(workload);
          return fresh && fresh->ArenaBytes(workload) > 0;
        };
      default:
        return MessageContender::Prepare(operation, workload);
    }
  }

 private:
  Task Transcode(Operation operation, const Workload& workload) const {
    const std::shared_ptr<pb::util::TypeResolver> resolver(
        pb::util::NewTypeResolverForDescriptorPool(kTypeHost, &schema_->pool));
    const std::string url = std::string(kTypeHost) + "/" + workload.type;
    return
        [operation, &workload, resolver, url, out = std::string()]() mutable {
          out.clear();
          const bool to_json = operation == Operation::kToJson;
          const auto status =
              to_json ? pb::util::BinaryToJsonString(resolver.get(), url,
                                                     workload.wire, &out)
                      : pb::util::JsonToBinaryString(resolver.get(), url,
                                                     workload.json, &out);
          // Release 3.21 skips groups without a word, which is not the same
          // work.
          const std::string& expected = to_json ? workload.json : workload.wire;
          return status.ok() && out.size() >= expected.size() / 2;
        };
  }

  std::unique_ptr<Schema> schema_;
};

}  // namespace

std::unique_ptr<Contender> LoadLibprotobuf(const Workload& workload) {
  pb::FileDescriptorSet set;
  if (!set.ParseFromString(workload.descriptor_set)) return nullptr;
  auto schema = std::make_unique<Schema>();
  for (const pb::FileDescriptorProto& file : set.file()) {
    if (schema->pool.BuildFile(file) == nullptr) return nullptr;
  }
  const pb::Descriptor* type =
      schema->pool.FindMessageTypeByName(workload.type);
  if (type == nullptr) return nullptr;
  schema->prototype = schema->factory.GetPrototype(type);
  return std::make_unique<DynamicContender>(std::move(schema));
}

// Generated code registers itself, so this finds whatever the build linked in.
std::unique_ptr<Contender> LoadGenerated(const Workload& workload) {
  const pb::Descriptor* type =
      pb::DescriptorPool::generated_pool()->FindMessageTypeByName(
          workload.type);
  if (type == nullptr) return nullptr;
  return std::make_unique<MessageContender>(
      *pb::MessageFactory::generated_factory()->GetPrototype(type));
}

}  // namespace dynpb::bench
