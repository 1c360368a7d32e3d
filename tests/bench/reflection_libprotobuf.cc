// The jobs through libprotobuf's `Reflection` on its `DynamicMessage`, by the
// quickest calls that it has: messages are built on an arena, and strings are
// not copied.

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "google/protobuf/arena.h"
#include "google/protobuf/descriptor.h"
#include "google/protobuf/descriptor.pb.h"
#include "google/protobuf/dynamic_message.h"
#include "google/protobuf/message.h"
#include "tests/bench/reflection_jobs.h"

// `GetRepeatedField` is deprecated, but nothing else reads in place.
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"

namespace dynpb::bench {
namespace {

namespace pb = google::protobuf;
using Field = pb::FieldDescriptor;

struct State {
  pb::DescriptorPool pool;
  pb::DynamicMessageFactory factory;
  pb::Arena arena;
  std::vector<const pb::Message*> orders;
  std::vector<const pb::Message*> samples;
};

uint64_t Walk(const pb::Message& message) {
  const pb::Descriptor& type = *message.GetDescriptor();
  const pb::Reflection& reflection = *message.GetReflection();
  uint64_t sum = 0;
  std::string scratch;
  for (int i = 0; i < type.field_count(); ++i) {
    const Field* field = type.field(i);
    if (field->is_repeated()) {
      const int size = reflection.FieldSize(message, field);
      for (int j = 0; j < size; ++j) {
        sum += field->cpp_type() == Field::CPPTYPE_MESSAGE
                   ? Walk(reflection.GetRepeatedMessage(message, field, j))
                   : static_cast<uint64_t>(
                         reflection.GetRepeatedDouble(message, field, j));
      }
      continue;
    }
    switch (field->cpp_type()) {
      case Field::CPPTYPE_BOOL:
        sum += reflection.GetBool(message, field) ? 1 : 0;
        break;
      case Field::CPPTYPE_INT32:
        sum += reflection.GetInt32(message, field);
        break;
      case Field::CPPTYPE_INT64:
        sum += reflection.GetInt64(message, field);
        break;
      case Field::CPPTYPE_DOUBLE:
        sum += static_cast<uint64_t>(reflection.GetDouble(message, field));
        break;
      case Field::CPPTYPE_STRING:
        sum += reflection.GetStringReference(message, field, &scratch).size();
        break;
      case Field::CPPTYPE_MESSAGE:
        sum += Walk(reflection.GetMessage(message, field));
        break;
      default:
        break;
    }
  }
  return sum;
}

uint64_t ByName(const pb::Message& order) {
  const Field* lines = order.GetDescriptor()->FindFieldByName("lines");
  const pb::Reflection& outer = *order.GetReflection();
  uint64_t sum = 0;
  std::string scratch;
  for (int i = 0, size = outer.FieldSize(order, lines); i < size; ++i) {
    const pb::Message& line = outer.GetRepeatedMessage(order, lines, i);
    const pb::Descriptor& type = *line.GetDescriptor();
    const pb::Reflection& inner = *line.GetReflection();
    sum += inner.GetStringReference(line, type.FindFieldByName("sku"), &scratch)
               .size();
    sum += inner.GetInt32(line, type.FindFieldByName("quantity"));
    sum += inner.GetInt64(line, type.FindFieldByName("unit_price"));
    sum += static_cast<uint64_t>(
        inner.GetDouble(line, type.FindFieldByName("weight")));
    sum += inner.GetBool(line, type.FindFieldByName("gift_wrapped")) ? 1 : 0;
  }
  return sum;
}

uint64_t Build(const pb::Message& prototype, const std::string& sku) {
  const Field* lines = prototype.GetDescriptor()->FindFieldByName("lines");
  const pb::Descriptor& type = *lines->message_type();
  const pb::Reflection& outer = *prototype.GetReflection();
  pb::Arena arena;
  pb::Message* order = prototype.New(&arena);
  for (int i = 0; i < kLinesInOrder; ++i) {
    pb::Message* line = outer.AddMessage(order, lines);
    const pb::Reflection& inner = *line->GetReflection();
    inner.SetString(line, type.field(0), sku);
    inner.SetInt32(line, type.field(1), i);
    inner.SetInt64(line, type.field(2), int64_t{i} * 100);
    inner.SetDouble(line, type.field(3), i * 0.5);
    inner.SetBool(line, type.field(4), i % 2 == 0);
  }
  return outer.FieldSize(*order, lines);
}

Job EachOrder(const std::shared_ptr<State>& state,
              uint64_t (*read)(const pb::Message&)) {
  return [state, read] {
    uint64_t sum = 0;
    for (const pb::Message* order : state->orders) sum += read(*order);
    return sum;
  };
}

}  // namespace

ReflectionJobs LibprotobufJobs(const Workload& orders,
                               const Workload& samples) {
  const auto state = std::make_shared<State>();
  pb::FileDescriptorSet set;
  if (!set.ParseFromString(orders.descriptor_set)) return {};
  for (const auto& file : set.file()) state->pool.BuildFile(file);
  const pb::Descriptor* type = state->pool.FindMessageTypeByName(orders.type);
  const pb::Message* prototype = state->factory.GetPrototype(type);
  const auto parse = [&](const std::string& bytes) -> const pb::Message* {
    pb::Message* order = prototype->New(&state->arena);
    return order->ParseFromString(bytes) ? order : prototype;
  };
  for (const auto& bytes : orders.wire) state->orders.push_back(parse(bytes));
  for (const auto& bytes : samples.wire) state->samples.push_back(parse(bytes));

  ReflectionJobs jobs;
  jobs.walk = EachOrder(state, Walk);
  jobs.by_name = EachOrder(state, ByName);
  jobs.build = [state, prototype, sku = std::string("SKU-0012345")] {
    return Build(*prototype, sku);
  };
  jobs.sum = [state, field = type->FindFieldByName("samples")] {
    double sum = 0;
    const pb::Message& order = *state->samples[0];
    for (const double x :
         order.GetReflection()->GetRepeatedField<double>(order, field)) {
      sum += x;
    }
    return static_cast<uint64_t>(sum);
  };
  // An option that no generated code declares is an unknown field.
  jobs.option =
      [state, line = type->FindFieldByName("lines")->message_type(),
       number = state->pool.FindExtensionByName("bench.personal")->number()] {
        uint64_t count = 0;
        for (int i = 0; i < line->field_count(); ++i) {
          const auto& unknown = line->field(i)->options().unknown_fields();
          for (int j = 0; j < unknown.field_count(); ++j) {
            if (unknown.field(j).number() == number)
              count += unknown.field(j).varint();
          }
        }
        return count;
      };
  return jobs;
}

}  // namespace dynpb::bench
