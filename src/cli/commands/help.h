// The text that ends each --help.

#ifndef DYNPB_SRC_CLI_COMMANDS_HELP_H_
#define DYNPB_SRC_CLI_COMMANDS_HELP_H_

namespace dynpb::internal {

inline constexpr char kMainHelp[] = R"(Examples:
  dynpb inspect order.binpb
  dynpb convert -s order.proto -t Order order.binpb
  dynpb convert --help

Exit status: 0, 1 for bad input or a failed write, 2 for bad usage.
That of diff is 0, 1 for a difference, 2 for any trouble.)";

inline constexpr char kConvertHelp[] =
    R"(A format that is not given comes from the file's extension. Failing that, input
is binpb, and output is json for binary input and binpb for any other.

Examples:
  dynpb convert -I schemas -s shop/order.proto -t Order order.binpb
  dynpb convert -s shop.binpb -t shop.Order order.json -o order.txtpb
  echo CJYB | dynpb convert -s order.proto -t Order --from base64 --indent 2
  dynpb convert -s order.proto -t Order --from-stream grpc --to-stream lines \
    --keep id,customer.name capture.bin)";

inline constexpr char kDiffHelp[] =
    R"(Each line is a path and its two values. The exit status is 0 if the payloads
are equal, 1 if they differ, and 2 for any trouble.

Examples:
  dynpb diff -s order.proto -t Order order.binpb order.json
  dynpb diff -s order.proto -t Order --ignore id,lines.sku order.binpb order.json)";

inline constexpr char kCompileHelp[] =
    R"(@LIST stands for the lines of the file LIST, each as one argument.

Examples:
  dynpb compile -I schemas -o shop.binpb --include-imports shop/order.proto
  dynpb compile --proto_path=schemas --descriptor_set_out=all.binpb @files.txt)";

inline constexpr char kDescribeHelp[] = R"(Examples:
  dynpb describe -I schemas -s shop/order.proto
  dynpb describe -s shop.binpb Order
  dynpb describe -s shop.binpb shop/order.proto > order.proto)";

inline constexpr char kInspectHelp[] =
    R"(Any bytes are accepted. Without --explain and --from-stream, `dynpb assemble`
turns the output back into exactly those bytes.

Examples:
  dynpb inspect order.binpb
  echo '08 96 01' | dynpb inspect --from hex --explain
  dynpb inspect -s order.proto -t Order --from-stream grpc capture.bin)";

inline constexpr char kAssembleHelp[] = R"(Examples:
  echo '1: 150  2: {"testing"}  3: {1: -2z}' | dynpb assemble --to hex
  dynpb inspect order.binpb | sed s/Ada/Grace/ | dynpb assemble -o new.binpb)";

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_CLI_COMMANDS_HELP_H_
