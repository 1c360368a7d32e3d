// Times what generic code does with a message, against libprotobuf's
// reflection.

#include <cstdint>
#include <iostream>
#include <optional>
#include <random>
#include <string>
#include <utility>
#include <vector>

#include "absl/flags/flag.h"
#include "absl/flags/parse.h"
#include "dynpb/descriptor_set.h"
#include "dynpb/dynamic_message.h"
#include "dynpb/load_schema.h"
#include "tests/bench/race.h"
#include "tests/bench/reflection_jobs.h"
#include "tests/bench/table.h"

ABSL_FLAG(int, rounds, 5, "How often each job takes its turn");
ABSL_FLAG(int64_t, iterations, 0, "If positive, the passes in each round");

namespace dynpb::bench {
namespace {

constexpr char kSchema[] = R"(
  syntax = "proto3";
  package bench;
  import "google/protobuf/descriptor.proto";
  extend google.protobuf.FieldOptions { bool personal = 50000; }
  message Customer { int64 id = 1; string name = 2; }
  message Line {
    string sku = 1 [(personal) = true];
    int32 quantity = 2;
    int64 unit_price = 3 [(personal) = false];
    double weight = 4;
    bool gift_wrapped = 5;
  }
  message Order {
    int64 id = 1;
    Customer customer = 2;
    repeated Line lines = 3;
    repeated double samples = 4;
  })";

constexpr int kOrders = 16;
constexpr int kSamples = 10000;

// Distinct orders, and one with only samples.
absl::Status MakeInput(Workload* orders, Workload* samples) {
  const auto pool = LoadSchemaFromMemory({{"bench.proto", kSchema}}).value();
  orders->type = "bench.Order";
  absl::Status status =
      SerializeDescriptorSet(pool->files(), &orders->descriptor_set);
  DynamicMessage order(*pool->FindMessage(orders->type));
  std::minstd_rand random;
  for (int i = 0; i < kOrders; ++i, order.Clear()) {
    status.Update(order.Set("id", random()));
    status.Update(order.Mutable("customer")->Set("name", "Ada"));
    for (int j = 0; j < kLinesInOrder; ++j) {
      const MessageRef line = *order.MutableList("lines")->AppendMessage();
      status.Update(line.Set("sku", "SKU-" + std::to_string(random())));
      status.Update(line.Set("quantity", 1 + random() % 9));
      status.Update(line.Set("unit_price", random() % 100000));
      status.Update(line.Set("weight", random() % 4000 / 8));
      status.Update(line.Set("gift_wrapped", random() % 4 == 0));
    }
    status.Update(order.SerializeToString(&orders->wire.emplace_back()));
  }
  for (int i = 0; i < kSamples; ++i) {
    status.Update(order.MutableList("samples")->Append(random() % 1000));
  }
  status.Update(order.SerializeToString(&samples->wire.emplace_back()));
  return status;
}

int Main() {
  Workload orders;
  Workload samples;
  if (const absl::Status status = MakeInput(&orders, &samples); !status.ok()) {
    std::cerr << status << "\n";
    return 1;
  }
  Table table = {"Reflection, in thousands of passes a second", {"dynpb"}, {}};
  std::vector<ReflectionJobs> runtimes = {DynpbJobs(orders, samples)};
#ifdef DYNPB_BENCH_LIBPROTOBUF
  table.contenders.emplace_back("libprotobuf");
  runtimes.push_back(LibprotobufJobs(orders, samples));
#endif
  RaceOptions options;
  options.rounds = absl::GetFlag(FLAGS_rounds);
  options.iterations = absl::GetFlag(FLAGS_iterations);
  bool all_agree = true;
  for (const auto& [name, job] :
       {std::pair("walk", &ReflectionJobs::walk),
        std::pair("by_name", &ReflectionJobs::by_name),
        std::pair("build", &ReflectionJobs::build),
        std::pair("sum", &ReflectionJobs::sum),
        std::pair("option", &ReflectionJobs::option)}) {
    const uint64_t expected = (runtimes[0].*job)();
    std::vector<Entrant> entrants;
    for (const ReflectionJobs& jobs : runtimes) {
      entrants.push_back({[run = jobs.*job, expected] {
        return run && expected != 0 && run() == expected;
      }});
    }
    Row& row = table.rows.emplace_back(Row{name, Race(entrants, options)});
    for (std::optional<double>& figure : row.figures) {
      all_agree &= figure.has_value();
      if (figure) figure = 1e-3 / *figure;
    }
  }
  std::cout << FormatTable(table);
  return all_agree ? 0 : 1;
}

}  // namespace
}  // namespace dynpb::bench

int main(int argc, char** argv) {
  absl::ParseCommandLine(argc, argv);
  return dynpb::bench::Main();
}
