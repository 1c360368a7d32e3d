#include "src/descriptor_set/normal_form.h"

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "dynpb/wire.h"
#include "src/descriptor_set/writer.h"

namespace dynpb::internal {
namespace {

// How far into the options it looks. Tools agree on scalars, but order the
// fields of a literal in their own ways.
constexpr int kSortedDepth = 8;
// A record takes far more memory than its shortest form.
constexpr size_t kMostSorted = 1024;

// The records of `bytes` by number, or `bytes` if they are no records.
std::string Sorted(std::string_view bytes, int depth) {
  std::vector<Record> records;
  RecordReader reader(bytes);
  for (Record record; reader.Next(&record);) {
    if (records.size() == kMostSorted) return std::string(bytes);
    records.push_back(record);
  }
  if (!reader.status().ok() || depth == kSortedDepth) return std::string(bytes);
  std::stable_sort(
      records.begin(), records.end(),
      [](const Record& a, const Record& b) { return a.number < b.number; });
  std::string sorted;
  for (const Record& record : records) {
    if (record.type == WireType::kLengthDelimited) {
      RecordWriter(&sorted).Bytes(record.number,
                                  Sorted(record.payload, depth + 1));
    } else {
      sorted += record.bytes;
    }
  }
  return sorted;
}

}  // namespace

std::string NormalForm(const FileModel& model) {
  std::string options;
  std::string normal;
  AppendToSet(
      model,
      [&](Target /*target*/,
          std::string_view bytes) -> std::optional<std::string_view> {
        if (bytes.empty()) return std::nullopt;
        return options = Sorted(bytes, 0);
      },
      &normal);
  return normal;
}

std::optional<std::string> NormalForm(const SetFile& file,
                                      const MemoryBudget& budget) {
  Limits limits;
  limits.max_memory_bytes = budget.remaining();
  Storage scratch;
  Diagnostics ignored(limits);
  const std::optional<FileModel> model = ReadFile(file, &scratch, &ignored);
  if (!model.has_value()) return std::nullopt;
  return NormalForm(*model);
}

}  // namespace dynpb::internal
