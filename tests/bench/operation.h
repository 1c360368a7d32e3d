// What the benchmark measures.

#ifndef DYNPB_TESTS_BENCH_OPERATION_H_
#define DYNPB_TESTS_BENCH_OPERATION_H_

#include <string_view>

namespace dynpb::bench {

// A piece of work that a contender is asked to do once for each message.
enum class Operation {
  kParse,         // Strings are copied, and the arena is reused.
  kParseAliased,  // Strings point into the input.
  kSerialize,     // Into reused memory.
  kToJson,        // From wire bytes.
  kFromJson,      // To wire bytes.
  kColdParse,     // Makes a message on a new arena, parses and frees it.
  kReadFields,    // Visits every value through the public reflection API.
  kMerge,         // Merges a message into an empty one, on a reused arena.
  kFirstUse,      // Loads the descriptor set, then parses the first message.
  kExtract,       // Reads one top-level scalar from wire bytes.
};

// How the cells of a table are found.
enum class Method {
  kThroughput,      // MB of wire bytes per second.
  kLatency,         // Microseconds.
  kArenaBytes,      // Arena bytes per wire byte.
  kSpeedup,         // Speed over that of the contender's own parse.
  kTwoThreads,      // Throughput of two threads over that of one.
  kTenTimesTime,    // Time for ten times the input over that for the input.
  kTenTimesMemory,  // The same for arena bytes.
};

// How the JSON of a workload is written.
enum class JsonStyle {
  kNone,        // The operation needs no JSON.
  kCompact,     // As dynpb prints it by default.
  kIndented,    // With line breaks, and two spaces for each level.
  kProtoNames,  // With "unit_price" for "unitPrice".
  kShuffled,    // With the keys of each object in a random order.
};

// One table of the output.
struct Experiment {
  std::string_view name;
  Operation operation;
  Method method;
  std::string_view caption;
  JsonStyle json = JsonStyle::kNone;
};

inline constexpr Experiment kExperiments[] = {
    {"parse", Operation::kParse, Method::kThroughput,
     "Parse, strings copied (MB/s)"},
    {"parse_aliased", Operation::kParseAliased, Method::kThroughput,
     "Parse, strings aliased (MB/s)"},
    {"serialize", Operation::kSerialize, Method::kThroughput,
     "Serialize (MB/s)"},
    {"to_json", Operation::kToJson, Method::kThroughput,
     "Binary to JSON (MB/s)"},
    {"from_json", Operation::kFromJson, Method::kThroughput,
     "JSON to binary (MB/s)", JsonStyle::kCompact},
    {"from_json_indented", Operation::kFromJson, Method::kThroughput,
     "Indented JSON to binary (MB/s)", JsonStyle::kIndented},
    {"from_json_proto_names", Operation::kFromJson, Method::kThroughput,
     "JSON with proto names to binary (MB/s)", JsonStyle::kProtoNames},
    {"from_json_shuffled", Operation::kFromJson, Method::kThroughput,
     "JSON with shuffled keys to binary (MB/s)", JsonStyle::kShuffled},
    {"arena", Operation::kColdParse, Method::kArenaBytes,
     "Memory of a new message (bytes per wire byte)"},
    {"cold", Operation::kColdParse, Method::kThroughput,
     "New message on a cold arena, parsed and freed (MB/s)"},
    {"read", Operation::kReadFields, Method::kThroughput,
     "Read every field (MB/s)"},
    {"merge", Operation::kMerge, Method::kThroughput, "MergeFrom (MB/s)"},
    {"first_use", Operation::kFirstUse, Method::kLatency,
     "Load a descriptor set and parse once (microseconds)"},
    {"threads", Operation::kParse, Method::kTwoThreads,
     "Two threads on one pool (throughput over one thread's)"},
    {"scale", Operation::kParse, Method::kTenTimesTime,
     "Ten times the input (growth in time)"},
    {"scale_memory", Operation::kColdParse, Method::kTenTimesMemory,
     "Ten times the input (growth in arena bytes)"},
    {"extract", Operation::kExtract, Method::kSpeedup,
     "Extract one top-level scalar (speed over a full parse)"},
};

}  // namespace dynpb::bench

#endif  // DYNPB_TESTS_BENCH_OPERATION_H_
