// Holds selection to a full parse, followed by a plain walk that knows nothing
// of the plan or the filter.

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "absl/algorithm/container.h"
#include "absl/strings/match.h"
#include "absl/strings/str_join.h"
#include "dynpb/field_selection.h"
#include "dynpb/wire.h"
#include "gtest/gtest.h"
#include "tests/support/kitchen_sink.h"
#include "tests/support/literals.h"
#include "tests/support/random.h"
#include "tests/support/status.h"

namespace dynpb::test {
namespace {

using Paths = std::vector<std::string>;

std::string NameInPath(const FieldDescriptor& field) {
  return field.is_extension() ? "[" + field.full_name() + "]"
                              : std::string(field.name());
}

const MessageDescriptor* TypeBelow(const FieldDescriptor& field) {
  return field.is_map() ? field.message_type()->fields()[1].message_type()
                        : field.message_type();
}

std::vector<MessageRef> Submessages(MessageRef message,
                                    const FieldDescriptor& field) {
  std::vector<MessageRef> found;
  if (TypeBelow(field) == nullptr) return found;
  if (field.is_map()) {
    const MapRef map = ValueOf(message.MutableMap(field));
    for (const auto [key, value] : map) {
      found.push_back(ValueOf(map.Mutable(key)));
    }
  } else if (field.is_repeated()) {
    const ListRef list = ValueOf(message.MutableList(field));
    for (size_t i = 0; i < list.size(); ++i) {
      found.push_back(ValueOf(list.Mutable(i)));
    }
  } else {
    found.push_back(ValueOf(message.Mutable(field)));
  }
  return found;
}

// Mostly along fields that `message` has, so that the path selects something.
std::string RandomPath(MessageRef message, Random& random) {
  const PresentFields present = message.fields();
  const auto declared = message.descriptor().fields();
  if (present.empty() || (!declared.empty() && random.OneIn(3))) {
    return declared.empty() ? "" : NameInPath(random.Pick(declared));
  }
  for (int tries = 0; tries < 4; ++tries) {
    const FieldDescriptor& field = random.Pick(present).field;
    const std::vector<MessageRef> below = Submessages(message, field);
    if (below.empty()) continue;
    const std::string rest = RandomPath(random.Pick(below), random);
    return NameInPath(field) + (rest.empty() ? "" : "." + rest);
  }
  return NameInPath(random.Pick(present).field);
}

bool LeadsTo(const std::string& path, const Paths& paths) {
  return absl::c_any_of(paths, [&](const std::string& selected) {
    return absl::StartsWith(selected + ".", path + ".");
  });
}

void KeepByWalk(MessageRef message, const std::string& at, const Paths& paths) {
  Must(message.SetUnknownFields(""));
  for (const auto& [field, value] : message.fields()) {
    const std::string path = at + NameInPath(field);
    if (!LeadsTo(path, paths)) {
      Must(message.ClearField(field));
    } else if (!absl::c_linear_search(paths, path)) {
      for (const MessageRef below : Submessages(message, field)) {
        KeepByWalk(below, path + ".", paths);
      }
    }
  }
}

void DropByWalk(MessageRef message, const std::string& at, const Paths& paths) {
  const MessageDescriptor& type = message.descriptor();
  std::string unknown;
  RecordReader reader(message.unknown_fields());
  for (Record record; reader.Next(&record);) {
    const FieldDescriptor* field = type.FindField(record.number);
    if (field == nullptr) {
      field = type.file().pool().FindExtension(type, record.number);
    }
    if (field == nullptr || !LeadsTo(at + NameInPath(*field), paths)) {
      unknown += record.bytes;
    }
  }
  Must(message.SetUnknownFields(unknown));
  for (const auto& [field, value] : message.fields()) {
    const std::string path = at + NameInPath(field);
    if (absl::c_linear_search(paths, path)) {
      Must(message.ClearField(field));
      continue;
    }
    for (const MessageRef below : Submessages(message, field)) {
      DropByWalk(below, path + ".", paths);
    }
  }
}

absl::StatusOr<DynamicMessage> Parse(const MessageDescriptor& type,
                                     const std::string& bytes) {
  ParseOptions partial;
  partial.allow_partial = true;
  DynamicMessage message(type);
  DYNPB_RETURN_IF_ERROR(message.ParseFromString(bytes, partial));
  return message;
}

void CheckPaths(const MessageDescriptor& type, Random& random) {
  std::string input = RandomEncoding(type, random);
  DynamicMessage kept = ValueOf(Parse(type, input));
  Paths paths;
  for (size_t count = 1 + random.Below(4); count > 0; --count) {
    if (std::string path = RandomPath(&kept, random); !path.empty()) {
      paths.push_back(path);
    }
  }
  SCOPED_TRACE(absl::StrJoin(paths, ","));
  const auto selection = ValueOf(FieldSelection::FromPaths(type, paths));
  if (!input.empty() && random.OneIn(4)) {
    input[random.Below(input.size())] = static_cast<char>(random.Bits());
  }
  DynamicMessage extracted(type);
  const absl::Status status = selection.Extract(input, &extracted);
  const absl::StatusOr<DynamicMessage> full = Parse(type, input);
  if (!full.ok()) {
    ASSERT_TRUE(status.ok() || status == full.status()) << status;
    return;
  }
  ASSERT_OK(status);
  kept = *full;
  KeepByWalk(&kept, "", paths);
  ASSERT_EQ(extracted, kept);
  std::string bytes;
  ASSERT_OK(selection.Keep(input, &bytes));
  ASSERT_EQ(ValueOf(Parse(type, bytes)), kept);

  DynamicMessage dropped = *full;
  DropByWalk(&dropped, "", paths);
  ASSERT_OK(selection.Drop(input, &bytes));
  ASSERT_EQ(ValueOf(Parse(type, bytes)), dropped);
}

using Predicate = std::function<bool(const FieldDescriptor&)>;

// The serialized selected fields, wherever they are, in the order of a walk.
// With `clear`, it also removes them.
std::string SelectedByWalk(MessageRef message, const Predicate& selects,
                           bool clear) {
  std::string found;
  for (const auto& [field, value] : message.fields()) {
    if (selects(field)) {
      DynamicMessage alone(message.descriptor());
      Must(alone.Set(field, value));
      found += ToBytes(alone);
      if (clear) Must(message.ClearField(field));
      continue;
    }
    for (const MessageRef below : Submessages(message, field)) {
      found += SelectedByWalk(below, selects, clear);
    }
  }
  return found;
}

void CheckPredicate(const MessageDescriptor& type, Random& random) {
  const int remainder = static_cast<int>(random.Below(5));
  const Predicate selects = [remainder](const FieldDescriptor& field) {
    return field.number() % 5 == remainder;
  };
  const auto selection = FieldSelection::FromPredicate(type, selects);
  const std::string input = RandomEncoding(type, random);
  DynamicMessage full = ValueOf(Parse(type, input));

  DynamicMessage extracted(type);
  ASSERT_OK(selection.Extract(input, &extracted));
  DynamicMessage kept = full;
  ASSERT_OK(selection.Keep(&kept));
  ASSERT_EQ(extracted, kept);
  ASSERT_EQ(SelectedByWalk(&extracted, selects, /*clear=*/false),
            SelectedByWalk(&full, selects, /*clear=*/true));

  SelectionOptions discard;
  discard.discard_unknown_fields = true;
  std::string bytes;
  ASSERT_OK(selection.Drop(input, &bytes, discard));
  full.DiscardUnknownFields();
  ASSERT_EQ(ValueOf(Parse(type, bytes)), full);
}

TEST(SelectionProperty, AgreesWithAFullParseOnRandomSchemas) {
  for (uint64_t seed = 0; seed < 150 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Schema schema(RandomSchema(random));
    for (int i = 0; i < 20; ++i) CheckPaths(schema["Root"], random);
    for (int i = 0; i < 5; ++i) CheckPredicate(schema["Root"], random);
  }
}

TEST(SelectionProperty, AgreesWithAFullParseOnEveryKindOfField) {
  for (uint64_t seed = 0; seed < 2000 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    CheckPaths(seed % 2 == 0 ? Sink2() : Sink3(), random);
  }
}

}  // namespace
}  // namespace dynpb::test
