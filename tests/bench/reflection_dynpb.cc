#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "dynpb/dynamic_message.h"
#include "dynpb/load_schema.h"
#include "dynpb/options.h"
#include "tests/bench/reflection_jobs.h"

namespace dynpb::bench {
namespace {

using Orders = std::vector<DynamicMessage>;

uint64_t Walk(MessageView message);

uint64_t WalkValue(const Value& value) {
  switch (value.kind()) {
    case Value::Kind::kBool:
      return *value.As<bool>() ? 1 : 0;
    case Value::Kind::kInt32:
      return static_cast<uint64_t>(*value.As<int32_t>());
    case Value::Kind::kInt64:
      return static_cast<uint64_t>(*value.As<int64_t>());
    case Value::Kind::kDouble:
      return static_cast<uint64_t>(*value.As<double>());
    case Value::Kind::kString:
      return value.As<std::string_view>()->size();
    case Value::Kind::kMessage:
      return Walk(*value.As<MessageView>());
    default:
      return 0;
  }
}

uint64_t Walk(MessageView message) {
  uint64_t sum = 0;
  for (const FieldDescriptor& field : message.descriptor().fields()) {
    const Value value = message.Get<Value>(field).value();
    if (value.kind() != Value::Kind::kList) {
      sum += WalkValue(value);
      continue;
    }
    const ListView list = *value.As<ListView>();
    for (const Value element : list) sum += WalkValue(element);
  }
  return sum;
}

uint64_t ByName(MessageView order) {
  uint64_t sum = 0;
  for (const Value element : order.GetList("lines").value()) {
    const MessageView line = *element.As<MessageView>();
    sum += line.Get<std::string_view>("sku").value().size();
    sum += static_cast<uint64_t>(line.Get<int32_t>("quantity").value());
    sum += static_cast<uint64_t>(line.Get<int64_t>("unit_price").value());
    sum += static_cast<uint64_t>(line.Get<double>("weight").value());
    sum += line.Get<bool>("gift_wrapped").value() ? 1 : 0;
  }
  return sum;
}

uint64_t Build(const MessageDescriptor& type, const std::string& sku) {
  const FieldDescriptor& lines_field = *type.FindField("lines");
  const auto fields = lines_field.message_type()->fields();
  DynamicMessage order(type);
  const ListRef lines = order.MutableList(lines_field).value();
  absl::Status status;
  for (int i = 0; i < kLinesInOrder; ++i) {
    const MessageRef line = lines.AppendMessage().value();
    status.Update(line.Set(fields[0], sku));
    status.Update(line.Set(fields[1], i));
    status.Update(line.Set(fields[2], int64_t{i} * 100));
    status.Update(line.Set(fields[3], i * 0.5));
    status.Update(line.Set(fields[4], i % 2 == 0));
  }
  return status.ok() ? lines.size() : 0;
}

template <typename Read>
Job EachOrder(std::shared_ptr<const Orders> orders, Read read) {
  return [orders, read] {
    uint64_t sum = 0;
    for (const DynamicMessage& order : *orders) sum += read(order);
    return sum;
  };
}

}  // namespace

ReflectionJobs DynpbJobs(const Workload& orders, const Workload& samples) {
  const auto pool =
      LoadSchemaFromMemory({{"set", orders.descriptor_set}}).value();
  const MessageDescriptor* type = pool->FindMessage(orders.type);
  const auto parse = [type](const Workload& workload) {
    auto parsed = std::make_shared<Orders>();
    for (const std::string& bytes : workload.wire) {
      parsed->emplace_back(*type).ParseFromString(bytes).IgnoreError();
    }
    return parsed;
  };
  const std::shared_ptr<const Orders> parsed = parse(orders);

  ReflectionJobs jobs;
  jobs.walk = EachOrder(parsed, Walk);
  jobs.by_name = EachOrder(parsed, ByName);
  jobs.build = [pool, type, sku = std::string("SKU-0012345")] {
    return Build(*type, sku);
  };
  jobs.sum = EachOrder(
      parse(samples), [field = type->FindField("samples")](MessageView order) {
        double sum = 0;
        for (const double x : order.GetList(field)->AsSpan<double>().value()) {
          sum += x;
        }
        return static_cast<uint64_t>(sum);
      });
  jobs.option = [pool, line = type->FindField("lines")->message_type(),
                 option = pool->FindExtension("bench.personal")] {
    uint64_t count = 0;
    for (const FieldDescriptor& field : line->fields()) {
      count += OptionsOf(field).value().Get<bool>(option).value() ? 1 : 0;
    }
    return count;
  };
  return jobs;
}

}  // namespace dynpb::bench
