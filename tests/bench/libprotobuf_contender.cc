// libprotobuf's DynamicMessage, and its generated code.

#include <algorithm>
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
#include "google/protobuf/json/json.h"
#include "tests/bench/contender.h"

namespace dynpb::bench {
namespace {

namespace pb = google::protobuf;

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
    const Messages& wire = workload.wire;
    switch (operation) {
      case Operation::kParse:
        return Pass(wire,
                    [this, arena = NewArena(wire)](const std::string& bytes) {
                      return arena->New(prototype_)->ParseFromString(bytes);
                    });
      case Operation::kSerialize:
        return PassOverMessages(
            wire, [out = std::string()](const Parsed& message) mutable {
              return message->SerializeToString(&out);
            });
      case Operation::kColdParse:
        return Pass(wire, [this](const std::string& bytes) {
          return ArenaBytes(bytes) > 0;
        });
      case Operation::kMerge:
        return PassOverMessages(
            wire, [this, arena = NewArena(wire)](const Parsed& message) {
              arena->New(prototype_)->MergeFrom(*message);
              return true;
            });
      default:
        return nullptr;
    }
  }

  // Leaves out long strings, which libprotobuf puts on the heap.
  size_t ArenaBytes(const std::string& wire) const override {
    pb::Arena arena;
    const bool ok = prototype_.New(&arena)->ParseFromString(wire);
    return ok ? arena.SpaceAllocated() : 0;
  }

 protected:
  using Parsed = std::shared_ptr<const pb::Message>;

  template <typename Handle>
  Task PassOverMessages(const Messages& wire, Handle handle) const {
    const auto parse = [this](const std::string& bytes) {
      const auto arena = std::make_shared<pb::Arena>();
      pb::Message* message = prototype_.New(arena.get());
      return Parsed(arena, message->ParseFromString(bytes) ? message : nullptr);
    };
    return PassOverParsed(wire, parse, std::move(handle));
  }

  // One that is large enough for each of the messages.
  std::shared_ptr<ReusedArena> NewArena(const Messages& wire) const {
    size_t most = 0;
    for (const std::string& bytes : wire) {
      most = std::max(most, ArenaBytes(bytes));
    }
    return std::make_shared<ReusedArena>(most);
  }

 private:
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
        return ToJson(workload);
      case Operation::kFromJson:
        return FromJson(workload);
      case Operation::kReadFields:
        return PassOverMessages(workload.wire, [](const Parsed& message) {
          ReadFields(*message);
          return true;
        });
      case Operation::kFirstUse:
        return FirstUse(LoadLibprotobuf, workload);
      default:
        return MessageContender::Prepare(operation, workload);
    }
  }

 private:
  // Both go through a message. The calls that take a `TypeResolver` instead
  // look up the schema again for each message.
  Task ToJson(const Workload& workload) const {
    return Pass(workload.wire,
                [this, arena = NewArena(workload.wire),
                 out = std::string()](const std::string& bytes) mutable {
                  pb::Message* message = arena->New(*schema_->prototype);
                  out.clear();
                  return message->ParseFromString(bytes) &&
                         pb::json::MessageToJsonString(*message, &out).ok();
                });
  }

  Task FromJson(const Workload& workload) const {
    return Pass(workload.json,
                [this, arena = NewArena(workload.wire),
                 out = std::string()](const std::string& json) mutable {
                  pb::Message* message = arena->New(*schema_->prototype);
                  return pb::json::JsonStringToMessage(json, message).ok() &&
                         message->SerializeToString(&out);
                });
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
