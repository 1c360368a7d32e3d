// Times, and the search for the type of an `Any`.

#include "dynpb/well_known.h"

#include <string>
#include <string_view>
#include <utility>

#include "absl/time/time.h"
#include "dynpb/any.h"
#include "dynpb/text_format.h"
#include "gtest/gtest.h"
#include "src/base/absl_view.h"
#include "tests/support/kitchen_sink.h"
#include "tests/support/literals.h"
#include "tests/support/status.h"

namespace dynpb::test {
namespace {

using absl::StatusCode;

const MessageDescriptor& Standard(std::string_view name) {
  return *KitchenSinkPool().FindMessage(
      internal::Cat("google.protobuf.", name));
}

TEST(Time, ConvertsBothWays) {
  DynamicMessage timestamp(Standard("Timestamp"));
  for (const auto& [time, text] :
       {std::pair(absl::UnixEpoch(), ""),
        std::pair(absl::FromUnixMillis(-1), "seconds: -1 nanos: 999000000"),
        std::pair(absl::FromUnixSeconds(-62135596800), "seconds: -62135596800"),
        std::pair(absl::FromUnixSeconds(253402300800) - absl::Nanoseconds(1),
                  "seconds: 253402300799 nanos: 999999999")}) {
    EXPECT_OK(SetTime(time, &timestamp));
    EXPECT_EQ(ToText(timestamp), text);
    EXPECT_EQ(ValueOf(ToTime(timestamp)), time);
  }
  EXPECT_OK(SetTime(absl::UnixEpoch() - absl::Nanoseconds(0.5), &timestamp));
  EXPECT_EQ(ToText(timestamp), "seconds: -1 nanos: 999999999");

  DynamicMessage duration(Standard("Duration"));
  for (const auto& [length, text] :
       {std::pair(absl::Milliseconds(-1500), "seconds: -1 nanos: -500000000"),
        std::pair(absl::Nanoseconds(-1), "nanos: -1"),
        std::pair(absl::Seconds(315576000000), "seconds: 315576000000")}) {
    EXPECT_OK(SetDuration(length, &duration));
    EXPECT_EQ(ToText(duration), text);
    EXPECT_EQ(ValueOf(ToDuration(duration)), length);
  }
}

TEST(Time, RefusesWhatItsTypeCannotHold) {
  DynamicMessage timestamp = FromText(Standard("Timestamp"), "nanos: -1");
  DynamicMessage duration =
      FromText(Standard("Duration"), "seconds: 1 nanos: -1");
  for (const absl::Status& status :
       {ToTime(timestamp).status(), ToDuration(duration).status(),
        SetTime(absl::InfinitePast(), &timestamp),
        SetTime(absl::InfiniteFuture(), &timestamp),
        SetTime(absl::FromUnixSeconds(253402300800), &timestamp),
        SetDuration(-absl::InfiniteDuration(), &duration)}) {
    EXPECT_TRUE(IsError(status, StatusCode::kOutOfRange));
  }
  EXPECT_EQ(ToText(timestamp), "nanos: -1");
  EXPECT_TRUE(
      IsInvalid(ToTime(duration), "expected google.protobuf.Timestamp"));
  EXPECT_TRUE(IsInvalid(SetDuration({}, &timestamp)));
}

constexpr char kEvent[] =
    R"(syntax = "proto3"; import "google/protobuf/any.proto";
    message Event { google.protobuf.Any any = 1; string secret = 2 [debug_redact = true]; })";

TEST(AnyTypes, BuiltInOnesNeedNoImport) {
  const Schema schema(kEvent);
  // The innermost type is known only to the outermost message's pool.
  const DynamicMessage event =
      FromText(schema["Event"], R"(any { [x/google.rpc.Status] {
      details { [x/google.protobuf.Duration] { seconds: 1 } }
      details { [x/Event] { secret: "s" } } } })");
  EXPECT_EQ(
      event.DebugString(),
      "any { [x/google.rpc.Status] { details { [x/google.protobuf.Duration] "
      "{ seconds: 1 } } details { [x/Event] { secret: [REDACTED] } } } }");
  const DynamicMessage status =
      ValueOf(UnpackAny(ValueOf(event.Get<MessageView>("any"))));
  EXPECT_EQ(status.descriptor().full_name(), "google.rpc.Status");
  for (const char* url : {"x/google.protobuf.None", "x/.Event"}) {
    const DynamicMessage any = FromText(schema["google.protobuf.Any"],
                                        internal::Cat("type_url: '", url, "'"));
    EXPECT_TRUE(IsError(UnpackAny(any), StatusCode::kNotFound));
  }
}

TEST(AnyTypes, ASecretOfAnotherPoolStaysHidden) {
  const Schema other(
      "syntax = 'proto3'; message Far { int32 n = 1; string key = 2 "
      "[debug_redact = true]; }");
  const Schema schema(kEvent);
  DynamicMessage event(schema["Event"]);
  const DynamicMessage far = FromText(other["Far"], "n: 1 key: 'hunter2'");
  const MessageRef any = ValueOf(event.Mutable("any"));
  Must(PackAny(far, any));
  constexpr char kHidden[] =
      R"(any { type_url: "type.googleapis.com/Far" value: [REDACTED] })";
  EXPECT_EQ(event.DebugString(), kHidden);

  TextPrintOptions options;
  options.single_line = options.redact = true;
  options.find_any_type = [&](std::string_view) { return &other["Far"]; };
  std::string text;
  Must(PrintText(event, &text, options));
  EXPECT_EQ(text, kHidden);
  options.expand_any = true;
  Must(PrintText(event, &text, options));
  EXPECT_EQ(text, "any { [type.googleapis.com/Far] { n: 1 key: [REDACTED] } }");
  EXPECT_EQ(ValueOf(UnpackAny(any, {}, options.find_any_type)), far);
}

}  // namespace
}  // namespace dynpb::test
