// Gives the target named by DYNPB_FUZZ_TARGET to libFuzzer.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <fstream>
#include <string>
#include <string_view>
#include <vector>

#include "dynpb/wire.h"
#include "tests/fuzz/target.h"
#include "tests/support/must.h"
#include "tests/support/random.h"
#include "tests/support/stack.h"

extern "C" size_t LLVMFuzzerMutate(uint8_t* data, size_t size, size_t max_size);

// The deepest frame so far. Coverage keeps it, and libFuzzer steers by it.
extern "C" __thread uintptr_t __sancov_lowest_stack;

namespace dynpb::fuzz {
namespace {

const Target& TheTarget() { return targets::DYNPB_FUZZ_TARGET; }

void WriteSeeds(const std::filesystem::path& folder) {
  int count = 0;
  for (const std::string& seed : TheTarget().seeds()) {
    std::ofstream(folder / ("seed-" + std::to_string(++count))) << seed;
  }
}

std::string MutateBytes(std::string_view bytes) {
  constexpr size_t kRoomToGrow = 64;
  std::string mutant(bytes);
  mutant.resize(bytes.size() + kRoomToGrow);
  mutant.resize(LLVMFuzzerMutate(reinterpret_cast<uint8_t*>(mutant.data()),
                                 bytes.size(), mutant.size()));
  return mutant;
}

// Repeats, drops or changes one record, at any depth.
std::string MutateRecords(std::string_view bytes, test::Random& random) {
  std::vector<Record> records;
  RecordReader reader(bytes);
  for (Record record; reader.Next(&record);) records.push_back(record);
  if (!reader.status().ok() || records.empty() || random.OneIn(8)) {
    return MutateBytes(bytes);
  }
  const Record& record = random.Pick(records);
  std::string changed;
  if (random.OneIn(8)) {
    changed.append(random.Pick(records).bytes).append(record.bytes);
  } else if (random.OneIn(12)) {
    changed.clear();
  } else if (record.type == WireType::kLengthDelimited) {
    RecordWriter(&changed).Bytes(record.number,
                                 MutateRecords(record.payload, random));
  } else {
    changed = MutateBytes(record.bytes);
  }
  return std::string(bytes).replace(record.offset, record.bytes.size(),
                                    changed);
}

}  // namespace

// The first folder among the arguments is the corpus, which gets the seeds.
extern "C" int LLVMFuzzerInitialize(const int* argc, char*** argv) {
  char** const end = *argv + *argc;
  char** const corpus = std::find_if(*argv + 1, end, [](const char* argument) {
    return std::filesystem::is_directory(argument);
  });
  if (corpus != end) WriteSeeds(*corpus);
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const auto top = reinterpret_cast<uintptr_t>(__builtin_frame_address(0));
  __sancov_lowest_stack = top;
  TheTarget().run({reinterpret_cast<const char*>(data), size});
  if (top - __sancov_lowest_stack > test::kMostStack) {
    test::Die("the input takes too much stack");
  }
  return 0;
}

extern "C" size_t LLVMFuzzerCustomMutator(uint8_t* data, size_t size,
                                          size_t max_size, unsigned seed) {
  test::Random random(seed);
  const size_t offset = TheTarget().wire_offset.value_or(size);
  if (offset >= size || random.OneIn(3)) {
    return LLVMFuzzerMutate(data, size, max_size);
  }
  char* const wire = reinterpret_cast<char*>(data) + offset;
  const std::string mutant = MutateRecords({wire, size - offset}, random);
  if (offset + mutant.size() > max_size) {
    return LLVMFuzzerMutate(data, size, max_size);
  }
  return offset + mutant.copy(wire, mutant.size());
}

}  // namespace dynpb::fuzz
