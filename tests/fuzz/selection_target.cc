// The input is a byte that chooses the type and the options, a byte that
// chooses the selection, then the message. If the second byte is 0, a line of
// paths with commas between them comes before the message.

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "dynpb/field_selection.h"
#include "src/base/absl_view.h"
#include "tests/fuzz/oracles.h"
#include "tests/fuzz/target.h"
#include "tests/support/literals.h"

namespace dynpb::fuzz {
namespace {

// A path through a few submessages, if the dice find any.
std::string RandomPath(const MessageDescriptor& type, test::Random& random) {
  const FieldDescriptor* field = &random.Pick(type.fields());
  for (int i = 0; i < 3 && field->message_type() == nullptr; ++i) {
    field = &random.Pick(type.fields());
  }
  const MessageDescriptor* child = field->message_type();
  if (field->is_map()) child = child->fields()[1].message_type();
  if (child == nullptr || child->fields().empty() || random.OneIn(4)) {
    return std::string(field->name());
  }
  return internal::Cat(field->name(), ".", RandomPath(*child, random));
}

absl::StatusOr<FieldSelection> TakeSelection(const MessageDescriptor& type,
                                             std::string_view* input) {
  const uint8_t choice = TakeByte(input);
  if (choice >= 224) {
    return FieldSelection::FromPredicate(type, [&](const FieldDescriptor& f) {
      return f.number() % 32 == choice % 32;
    });
  }
  std::vector<std::string> paths;
  if (choice == 0) {
    for (auto line = TakeUntil('\n', input); !line.empty();) {
      paths.emplace_back(TakeUntil(',', &line));
    }
  }
  test::Random random(choice);
  for (int left = (choice + 7) / 8; left > 0; --left) {
    paths.push_back(RandomPath(type, random));
  }
  return FieldSelection::FromPaths(type, paths);
}

DynamicMessage Parsed(const MessageDescriptor& type, std::string_view bytes) {
  DynamicMessage message(type);
  Must(message.ParseFromString(bytes, Partial()));
  return message;
}

void Run(std::string_view input) {
  const uint8_t choice = TakeByte(&input);
  const MessageDescriptor& type = ChooseType(choice);
  const absl::StatusOr<FieldSelection> selection = TakeSelection(type, &input);
  if (!selection.ok()) return CheckError(selection.status());
  SelectionOptions options;
  options.discard_unknown_fields = (choice & 8) != 0;
  CheckSmallBudget(options, input.size(), [&](const SelectionOptions& small) {
    DynamicMessage within(type);
    std::string bytes;
    return (choice & 16) != 0 ? selection->Extract(input, &within, small)
                              : selection->Drop(input, &bytes, small);
  });

  DynamicMessage extracted(type);
  const bool accepted =
      CheckParsed(selection->Extract(input, &extracted, options), extracted);
  std::string bytes;
  Check(selection->Keep(input, &bytes, options).ok() == accepted);
  CheckEqual(Parsed(type, bytes), extracted);

  DynamicMessage full(type);
  if (!full.ParseFromString(input, Partial()).ok()) {
    return Check(!selection->Drop(input, &bytes, options).ok());
  }
  DynamicMessage kept(full);
  Must(selection->Keep(&kept, options));
  Check(accepted);
  CheckEqual(extracted, kept);

  // Only the payload of an `Any` can still be malformed.
  const bool dropped = CheckParsed(selection->Drop(&full, options), full);
  Check(selection->Drop(input, &bytes, options).ok() == dropped);
  if (!dropped) return;
  CheckEqual(Parsed(type, bytes), full);
  DynamicMessage twice(full);
  Must(selection->Drop(&twice, options));
  CheckEqual(twice, full);
}

std::vector<std::string> Seeds() {
  std::vector<std::string> seeds = WireSeeds();
  test::Random random(1);
  for (std::string& seed : seeds) {
    seed.insert(1, 1, static_cast<char>(128 + random.Below(128)));
  }
  seeds.push_back(test::Wire(R"(
    0 0 "o_message.fInt32,m_message.[sink2.x_enum],f_group.sink\n"
    71: {5: 1} 68: 1 71: {8: 1} 91: {2: {1014: 1} 1: {"k"}} 10: !{2: {}})"));
  return seeds;
}

}  // namespace

const Target targets::selection = {Run, Seeds, 2};

}  // namespace dynpb::fuzz
