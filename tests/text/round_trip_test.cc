#include <cstdint>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <string>

#include "dynpb/any.h"
#include "dynpb/text_format.h"
#include "gtest/gtest.h"
#include "tests/support/kitchen_sink.h"
#include "tests/support/literals.h"
#include "tests/support/random.h"
#include "tests/support/status.h"

namespace dynpb::test {
namespace {

void ExpectRoundTrip(const DynamicMessage& message, Random& random) {
  TextPrintOptions options;
  options.single_line = random.OneIn(2);
  options.unescaped_utf8 = random.OneIn(2);
  options.expand_any = true;
  std::string text;
  ASSERT_OK(PrintText(message, &text, options));
  DynamicMessage parsed(message.descriptor());
  ASSERT_OK(ParseText(text, &parsed)) << text;
  EXPECT_EQ(parsed, message);
}

RandomMessageOptions WhatTextCarries() {
  RandomMessageOptions options;
  options.unknown_fields = false;
  options.odd_nans = false;
  return options;
}

TEST(TextRoundTrip, HoldsForRandomSchemas) {
  for (uint64_t seed = 0; seed < 300; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Schema schema(RandomSchema(random));
    ExpectRoundTrip(RandomMessage(schema["Root"], random, WhatTextCarries()),
                    random);
  }
}

TEST(TextRoundTrip, HoldsForEveryFieldTypeInsideAndOutsideAnAny) {
  SerializeOptions sorted;
  sorted.deterministic = true;
  for (uint64_t seed = 0; seed < 200; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const MessageDescriptor& type = seed % 2 == 0 ? Sink2() : Sink3();
    const DynamicMessage payload = RandomMessage(type, random, kPrintable);
    DynamicMessage message = RandomMessage(type, random, WhatTextCarries());
    ASSERT_OK(PackAny(payload, ValueOf(message.Mutable("any")), sorted));
    ExpectRoundTrip(message, random);
  }
}

// One run of protoc decodes all the messages, as the elements of a list.
TEST(PrintText, AgreesWithProtocOnRandomMessages) {
  const char* references = std::getenv("DYNPB_REFERENCES");
  if (references == nullptr) GTEST_SKIP() << "DYNPB_REFERENCES is not set";
  std::string folder = testing::TempDir() + "dynpb_text_XXXXXX";
  ASSERT_NE(mkdtemp(folder.data()), nullptr);
  for (const SchemaFile& file : KitchenSinkFiles()) {
    std::ofstream(folder + "/" + file.name) << file.contents;
  }
  for (const MessageDescriptor* type : {&Sink2(), &Sink3()}) {
    Random random(1);
    DynamicMessage all(*type);
    const ListRef list = ValueOf(all.MutableList("r_message"));
    for (int i = 0; i < 300; ++i) {
      ASSERT_OK(list.Append(RandomMessage(*type, random)));
    }
    std::ofstream(folder + "/in") << ToBytes(all);
    std::ostringstream command;
    command << "cd '" << folder << "' && '" << references
            << "/bin/protoc' --decode=" << type->full_name() << " "
            << type->file().name() << " <in >out 2>errors";
    ASSERT_EQ(std::system(command.str().c_str()), 0) << command.str();

    std::string text;
    ASSERT_OK(PrintText(all, &text));
    std::istringstream ours(text + "end");
    std::ifstream theirs(folder + "/out");
    std::string line;
    for (std::string expected; std::getline(theirs, expected);) {
      std::getline(ours, line);
      ASSERT_EQ(line, expected) << "near byte " << theirs.tellg();
    }
    std::getline(ours, line);
    EXPECT_EQ(line, "end");
  }
  std::filesystem::remove_all(folder);
}

}  // namespace
}  // namespace dynpb::test
