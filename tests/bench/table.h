// Formats an experiment's figures as Markdown.

#ifndef DYNPB_TESTS_BENCH_TABLE_H_
#define DYNPB_TESTS_BENCH_TABLE_H_

#include <optional>
#include <string>
#include <vector>

namespace dynpb::bench {

struct Row {
  std::string workload;
  std::vector<std::optional<double>> figures;  // One for each contender.
};

struct Table {
  std::string caption;
  std::vector<std::string> contenders;
  std::vector<Row> rows;
  // Adds columns that divide the first contender's figures by each other's.
  bool with_ratios = true;
};

// Ends in a row of geometric means, each over the figures in its column. Leaves
// out columns without figures.
std::string FormatTable(const Table& table);

}  // namespace dynpb::bench

#endif  // DYNPB_TESTS_BENCH_TABLE_H_
