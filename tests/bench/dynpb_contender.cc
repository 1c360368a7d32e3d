// dynpb, through its public API, with default options and all checks on.

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <utility>

#include "benchmark/benchmark.h"
#include "dynpb/dynamic_message.h"
#include "dynpb/field_selection.h"
#include "dynpb/json.h"
#include "dynpb/load_schema.h"
#include "tests/bench/contender.h"

namespace dynpb::bench {
namespace {

void ReadFields(MessageView message);

template <typename T>
void Read(const Value& value) {
  benchmark::DoNotOptimize(*value.As<T>());
}

void ReadValue(const Value& value) {
  switch (value.kind()) {
    case Value::Kind::kBool:
      return Read<bool>(value);
    case Value::Kind::kInt32:
      return Read<int32_t>(value);
    case Value::Kind::kInt64:
      return Read<int64_t>(value);
    case Value::Kind::kUint32:
      return Read<uint32_t>(value);
    case Value::Kind::kUint64:
      return Read<uint64_t>(value);
    case Value::Kind::kFloat:
      return Read<float>(value);
    case Value::Kind::kDouble:
      return Read<double>(value);
    case Value::Kind::kString:
      return Read<std::string_view>(value);
    case Value::Kind::kMessage:
      return ReadFields(*value.As<MessageView>());
    case Value::Kind::kList: {
      const ListView list = *value.As<ListView>();
      for (const Value& element : list) ReadValue(element);
      return;
    }
    case Value::Kind::kMap: {
      const MapView map = *value.As<MapView>();
      for (const auto& [key, element] : map) {
        ReadValue(key);
        ReadValue(element);
      }
      return;
    }
  }
}

void ReadFields(MessageView message) {
  for (const PresentField& field : message.fields()) ReadValue(field.value);
}

class DynpbContender : public Contender {
 public:
  DynpbContender(std::shared_ptr<const DescriptorPool> pool,
                 const MessageDescriptor& type)
      : pool_(std::move(pool)), type_(type) {}

  Task Prepare(Operation operation, const Workload& workload) const override {
    DynamicMessage message(type_);
    if (!message.ParseFromString(workload.wire).ok()) return nullptr;
    switch (operation) {
      case Operation::kParse:
      case Operation::kParseAliased: {
        ParseOptions options;
        options.alias_input = operation == Operation::kParseAliased;
        return [&workload, options, out = DynamicMessage(type_)]() mutable {
          return out.ParseFromString(workload.wire, options).ok();
        };
      }
      case Operation::kSerialize:
        return [message = std::move(message), out = std::string()]() mutable {
          return message.SerializeToString(&out).ok();
        };
      case Operation::kToJson:
      case Operation::kFromJson:
        return Transcode(operation, workload);
      case Operation::kColdParse:
        return [this, &workload] {
          return DynamicMessage(type_).ParseFromString(workload.wire).ok();
        };
      case Operation::kReadFields:
        return [message = std::move(message)] {
          ReadFields(message);
          return true;
        };
      case Operation::kMerge:
        return [message = std::move(message),
                out = DynamicMessage(type_)]() mutable {
          out.Clear();
          return out.MergeFrom(message).ok();
        };
      case Operation::kFirstUse:
        return [&workload] {
          const std::unique_ptr<Contender> fresh = LoadDynpb(workload);
          return fresh && fresh->ArenaBytes(workload) > 0;
        };
      case Operation::kExtract:
        return Extract(message, workload);
    }
    return nullptr;
  }

  size_t ArenaBytes(const Workload& workload) const override {
    DynamicMessage message(type_);
    if (!message.ParseFromString(workload.wire).ok()) return 0;
    return message.MemoryReserved();
  }

 private:
  // Extracts the last singular scalar that `message` has, if there is one.
  Task Extract(MessageView message, const Workload& workload) const {
    std::string name;
    for (const auto& [field, value] : message.fields()) {
      if (field.is_repeated() || field.is_extension()) continue;
      if (field.message_type() == nullptr) name = field.name();
    }
    const auto selection = FieldSelection::FromPaths(type_, {name});
    if (!selection.ok()) return nullptr;
    return [&workload, selection = *selection,
            out = DynamicMessage(type_)]() mutable {
      return selection.Extract(workload.wire, &out).ok();
    };
  }

  Task Transcode(Operation operation, const Workload& workload) const {
    return [operation, &workload, transcoder = JsonTranscoder(type_),
            out = std::string()]() mutable {
      return (operation == Operation::kToJson
                  ? transcoder.BinaryToJson(workload.wire, &out)
                  : transcoder.JsonToBinary(workload.json, &out))
          .ok();
    };
  }

  std::shared_ptr<const DescriptorPool> pool_;
  const MessageDescriptor& type_;
};

}  // namespace

std::unique_ptr<Contender> LoadDynpb(const Workload& workload) {
  auto pool = LoadSchemaFromMemory({{workload.name, workload.descriptor_set}});
  if (!pool.ok()) return nullptr;
  const MessageDescriptor* type = (*pool)->FindMessage(workload.type);
  if (type == nullptr) return nullptr;
  return std::make_unique<DynpbContender>(*std::move(pool), *type);
}

}  // namespace dynpb::bench
