// The fuzz targets: one for each parser, and one against libprotobuf.

#ifndef DYNPB_TESTS_FUZZ_TARGET_H_
#define DYNPB_TESTS_FUZZ_TARGET_H_

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace dynpb::fuzz {

struct Target {
  // Ends the program if `input` makes dynpb break one of its promises.
  void (*run)(std::string_view input);

  // A few small inputs that reach far.
  std::vector<std::string> (*seeds)();

  // Where in an input the wire format starts, if it holds any. The mutator then
  // keeps the lengths right around what it changes.
  std::optional<size_t> wire_offset = std::nullopt;
};

namespace targets {

extern const Target binary;
extern const Target call;
extern const Target descriptor_set;
extern const Target differential;
extern const Target frames;
extern const Target json;
extern const Target proto;
extern const Target protoscope;
extern const Target repaired_set;
extern const Target routes;
extern const Target selection;
extern const Target text;
extern const Target transcode;

}  // namespace targets
}  // namespace dynpb::fuzz

#endif  // DYNPB_TESTS_FUZZ_TARGET_H_
