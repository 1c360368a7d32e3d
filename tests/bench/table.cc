#include "tests/bench/table.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"

namespace dynpb::bench {
namespace {

using Figures = std::vector<std::optional<double>>;

// The cells of a column, from its heading to its mean.
using Column = std::vector<std::string>;

std::optional<double> GeometricMean(const Figures& figures) {
  double sum = 0;
  int count = 0;
  for (const std::optional<double>& figure : figures) {
    if (!figure) continue;
    sum += std::log(*figure);
    ++count;
  }
  if (count == 0) return std::nullopt;
  return std::exp(sum / count);
}

std::string FormatFigure(std::optional<double> figure) {
  if (!figure) return "-";
  const int decimals = *figure < 10 ? 2 : *figure < 100 ? 1 : 0;
  return absl::StrFormat("%.*f", decimals, *figure);
}

void AddColumn(const std::string& heading, const Figures& figures,
               std::vector<Column>* columns) {
  const std::optional<double> mean = GeometricMean(figures);
  if (!mean) return;
  Column column = {heading};
  for (const std::optional<double>& figure : figures) {
    column.push_back(FormatFigure(figure));
  }
  column.push_back(FormatFigure(mean));
  columns->push_back(std::move(column));
}

std::vector<Column> MakeColumns(const Table& table) {
  std::vector<Column> columns = {{"Workload"}};
  for (const Row& row : table.rows) columns[0].push_back(row.workload);
  columns[0].push_back("Geometric mean");

  for (size_t i = 0; i < table.contenders.size(); ++i) {
    Figures figures;
    for (const Row& row : table.rows) figures.push_back(row.figures[i]);
    AddColumn(table.contenders[i], figures, &columns);
  }
  for (size_t i = 1; table.with_ratios && i < table.contenders.size(); ++i) {
    Figures ratios;
    for (const Row& row : table.rows) {
      std::optional<double>& ratio = ratios.emplace_back();
      const Figures& figures = row.figures;
      if (figures[0] && figures[i]) ratio = *figures[0] / *figures[i];
    }
    AddColumn(absl::StrCat(table.contenders[0], "/", table.contenders[i]),
              ratios, &columns);
  }
  return columns;
}

}  // namespace

std::string FormatTable(const Table& table) {
  const std::vector<Column> columns = MakeColumns(table);
  std::vector<std::string> lines(columns[0].size(), "|");
  std::string rule = "|";
  for (const Column& column : columns) {
    size_t width = 0;
    for (const std::string& cell : column) width = std::max(width, cell.size());
    const bool is_names = &column == &columns[0];
    const int signed_width = (is_names ? -1 : 1) * static_cast<int>(width);
    for (size_t i = 0; i < column.size(); ++i) {
      absl::StrAppendFormat(&lines[i], " %*s |", signed_width, column[i]);
    }
    absl::StrAppend(&rule, " ", std::string(width - 1, '-'),
                    is_names ? "- |" : ": |");
  }
  lines.insert(lines.begin() + 1, rule);
  std::string out = absl::StrCat("### ", table.caption, "\n\n");
  for (const std::string& line : lines) absl::StrAppend(&out, line, "\n");
  return out;
}

}  // namespace dynpb::bench
