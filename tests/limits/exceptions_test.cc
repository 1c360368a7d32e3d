// After an exception nothing leaks, and no object or buffer of the thread shows
// the failed call's data to the next call.

#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>
#include <thread>

#include "absl/functional/function_ref.h"
#include "dynpb/descriptor_set.h"
#include "dynpb/load_schema.h"
#include "dynpb/protoscope.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "src/base/absl_view.h"
#include "tests/limits/public_calls.h"
#include "tests/support/heap.h"
#include "tests/support/literals.h"
#include "tests/support/status.h"

namespace dynpb::test {
namespace {

using internal::Cat;

// Large enough that lists, maps, arenas and buffers all have to grow.
std::string SecretText() {
  std::string text = Cat(
      "token: 'secret' note: 'secret", Repeat(".", 5000),
      "' child { child { note: 'secret' } } [more] { note: 'secret' } ",
      "any { [x/M] { token: 'secret' any { [x/M] { tags: 'secret' } } } } ",
      "value { struct_value { fields { key: 'secret' value { bool_value: true "
      "} } } } ");
  for (int i = 0; i < 20; ++i) {
    internal::Append(&text, "by_name { key: 'secret", i, "' value {} } ",
                     "children { note: 'secret' } packed: ", i, " ");
  }
  return text;
}

constexpr std::string_view kNextText =
    "note: 'next' any { [x/M] { tags: 'a' } }";

// Runs `attempt(0)`, `attempt(1)` and so on while it returns true, each on a
// new thread, whose buffers start empty and end with it. None may keep any
// memory. Returns how many were true.
size_t RepeatWithoutLeaks(absl::FunctionRef<bool(size_t)> attempt) {
  attempt(SIZE_MAX / 2);  // Builds what the process keeps for good.
  for (size_t i = 0;; ++i) {
    const int64_t before = HeapBytesHeld();
    bool more = false;
    std::thread([&] { more = attempt(i); }).join();
    EXPECT_EQ(HeapBytesHeld(), before) << "at attempt " << i;
    if (!more || testing::Test::HasFailure()) return i;
  }
}

// `fail(session, run)` returns whether it made `run` throw.
bool FailsCleanly(
    const Schema& schema, const PublicCall& call,
    absl::FunctionRef<bool(Session&, absl::FunctionRef<void()>)> fail) {
  static const std::string* const secret_text = new std::string(SecretText());
  const Input secret(schema["M"], *secret_text);
  const Input next(schema["M"], kNextText);
  Session session(schema["M"]);
  session.out = "before";
  if (!fail(session, [&] { Must(call.run(secret, session)); })) return false;

  EXPECT_EQ(session.out, "before") << call.name;
  if (call.effect == Effect::kMerges || call.effect == Effect::kEdits) {
    // The caller's own message may hold a part of the change, but is valid.
    EXPECT_EQ(DynamicMessage(session.message).ByteSize(),
              ToBytes(session.message).size())
        << call.name;
    session.message.Clear();
  }
  EXPECT_EQ(ToText(session.message), "") << call.name;

  Must(call.run(next, session));
  Session fresh(schema["M"]);
  fresh.out = "before";
  Must(call.run(next, fresh));
  EXPECT_EQ(session.Results(), fresh.Results()) << call.name;
  return true;
}

TEST(Exceptions, AFailedAllocationLeavesNoTrace) {
  const Schema schema(kCallsSchema);
  size_t failures = 0;
  for (const PublicCall& call : PublicCalls()) {
    SCOPED_TRACE(call.name);
    failures += RepeatWithoutLeaks([&](size_t index) {
      return FailsCleanly(schema, call, [&](Session&, auto run) {
        return FailAllocation(index, run);
      });
    });
  }
  EXPECT_GT(failures, PublicCalls().size());
}

TEST(Exceptions, AThrowingTypeFinderLeavesNoTrace) {
  const Schema schema(kCallsSchema);
  size_t failures = 0;
  for (const PublicCall& call : PublicCalls()) {
    SCOPED_TRACE(call.name);
    failures += RepeatWithoutLeaks([&](size_t index) {
      return FailsCleanly(schema, call, [&](Session& session, auto run) {
        session.find_any_type =
            [left = index](auto) mutable -> const MessageDescriptor* {
          if (left-- == 0) throw std::out_of_range("no type");
          return nullptr;
        };
        bool thrown = false;
        try {
          run();
        } catch (const std::out_of_range&) {
          thrown = true;
        }
        session.find_any_type = nullptr;
        return thrown;
      });
    });
  }
  EXPECT_GE(failures, 6U);
}

TEST(Exceptions, APoolIsWholeAfterItsTablesFailedToBuild) {
  constexpr std::string_view kJson = R"({"m":{"a":{"e":"A"}},"r":[1]})";
  const auto round_trip = [&](const Schema& schema) {
    JsonTranscoder transcoder(schema["M"]);
    std::string data(kJson);
    Must(transcoder.JsonToBinary(data, &data));
    Must(transcoder.BinaryToJson(data, &data));
    return data;
  };
  const size_t failures = RepeatWithoutLeaks([&](size_t index) {
    const Schema schema(R"(syntax = "proto3"; enum E { Z = 0; A = 1; }
        message M { map<string, M> m = 1; E e = 2; repeated int32 r = 3; })");
    const bool failed = FailAllocation(index, [&] { round_trip(schema); });
    EXPECT_EQ(round_trip(schema), kJson);
    return failed;
  });
  EXPECT_GT(failures, 10U);
}

TEST(Exceptions, SchemasAndProtoscopeLeakNothing) {
  const auto work = [] {
    LoadOptions options;
    options.read_file = [](std::string_view) {
      return std::string("message I { extensions 1; }");
    };
    const auto pool = ValueOf(LoadSchemaFromMemory(
        {{"a.proto", R"(import "i.proto"; option java_package = "p";
            extend I { optional int32 x = 1; }
            message M { map<string, I> m = 1; oneof o { int32 i = 2; } }
            service S { rpc R(M) returns (M); })"}},
        options));
    std::string set;
    Must(SerializeDescriptorSet({pool->FindFile("a.proto")}, &set));
    Must(LoadSchemaFromMemory({{"set", set}}).status());
    Must(AssembleProtoscope(R"(1: {2: {"text"} 3: !{4: 5}})").status());
  };
  EXPECT_GT(RepeatWithoutLeaks(
                [&](size_t index) { return FailAllocation(index, work); }),
            100U);
}

TEST(Exceptions, AThrowingReadFileLeaksNothing) {
  const size_t failures = RepeatWithoutLeaks([](size_t index) {
    LoadOptions options;
    options.read_file = [&](std::string_view name) {
      if (index-- == 0) throw std::out_of_range("no file");
      return std::string(name == "b.proto" ? "import 'c.proto';" : "");
    };
    try {
      Must(LoadSchemaFromMemory({{"a.proto", "import 'b.proto';"}}, options)
               .status());
    } catch (const std::out_of_range&) {
      return true;
    }
    return false;
  });
  EXPECT_EQ(failures, 2U);
}

}  // namespace
}  // namespace dynpb::test
