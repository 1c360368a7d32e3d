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
    const Messages& wire = workload.wire;
    const auto parse = [this](const std::string& bytes) {
      return Parse(bytes);
    };
    switch (operation) {
      case Operation::kParse:
      case Operation::kParseAliased: {
        ParseOptions options;
        options.alias_input = operation == Operation::kParseAliased;
        return Pass(wire, [options, out = DynamicMessage(type_)](
                              const std::string& bytes) mutable {
          return out.ParseFromString(bytes, options).ok();
        });
      }
      case Operation::kSerialize:
        return PassOverParsed(
            wire, parse, [out = std::string()](MessageView message) mutable {
              return message.SerializeToString(&out).ok();
            });
      case Operation::kToJson:
      case Operation::kFromJson:
        return Transcode(operation == Operation::kToJson, workload);
      case Operation::kColdParse:
        return Pass(wire, [this](const std::string& bytes) {
          return DynamicMessage(type_).ParseFromString(bytes).ok();
        });
      case Operation::kReadFields:
        return PassOverParsed(wire, parse, [](MessageView message) {
          ReadFields(message);
          return true;
        });
      case Operation::kMerge:
        return PassOverParsed(
            wire, parse,
            [out = DynamicMessage(type_)](MessageView message) mutable {
              out.Clear();
              return out.MergeFrom(message).ok();
            });
      case Operation::kFirstUse:
        return FirstUse(LoadDynpb, workload);
      case Operation::kExtract:
        return Extract(wire);
    }
    return nullptr;
  }

  size_t ArenaBytes(const std::string& wire) const override {
    DynamicMessage message(type_);
    return message.ParseFromString(wire).ok() ? message.MemoryReserved() : 0;
  }

 private:
  DynamicMessage Parse(const std::string& wire) const {
    DynamicMessage message(type_);
    message.ParseFromString(wire).IgnoreError();
    return message;
  }

  // Extracts the last singular scalar of the first message, if there is one.
  Task Extract(const Messages& wire) const {
    const DynamicMessage first = Parse(wire[0]);
    std::string name;
    for (const auto& [field, value] : first.fields()) {
      if (field.is_repeated() || field.is_extension()) continue;
      if (field.message_type() == nullptr) name = field.name();
    }
    const auto selection = FieldSelection::FromPaths(type_, {name});
    if (!selection.ok()) return nullptr;
    return Pass(wire, [selection = *selection, out = DynamicMessage(type_)](
                          const std::string& bytes) mutable {
      return selection.Extract(bytes, &out).ok();
    });
  }

  Task Transcode(bool to_json, const Workload& workload) const {
    return Pass(to_json ? workload.wire : workload.json,
                [to_json, transcoder = JsonTranscoder(type_),
                 out = std::string()](const std::string& in) mutable {
                  return (to_json ? transcoder.BinaryToJson(in, &out)
                                  : transcoder.JsonToBinary(in, &out))
                      .ok();
                });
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
