#include "dynpb/c.h"

#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <string_view>

#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "tests/support/heap.h"

namespace dynpb {
namespace {

using ::testing::Contains;
using ::testing::HasSubstr;
using ::testing::Pair;
using ::testing::StartsWith;
using namespace std::string_literals;  // NOLINT(google-build-using-namespace)

constexpr std::string_view kSchema = R"(
  syntax = "proto3";
  package t;
  import "google/api/annotations.proto";
  enum Color { NONE = 0; RED = 1; }
  message M {
    sint64 big_int = 1;
    uint64 uint = 2;
    float real = 3;
    bool flag = 4;
    bytes data = 5;
    Color color = 6;
    M child = 7;
    string secret = 8 [debug_redact = true];
    repeated int32 list = 9;
  }
  service S {
    rpc Get(M) returns (M) { option (google.api.http).get = "/v1/{uint}"; }
  })";

template <typename T>
using Handle = std::unique_ptr<T, void (*)(T*)>;

// Frees `error`. Returns its code and message, or "" for none.
std::string Text(dynpb_error* error) {
  if (error == nullptr) return "";
  const Handle<dynpb_error> owner(error, dynpb_error_free);
  return std::to_string(dynpb_error_code(error)) + " " +
         dynpb_error_message(error);
}

template <typename T, typename Make, typename... Arguments>
Handle<T> New(void (*free)(T*), Make make, Arguments... arguments) {
  T* handle = nullptr;
  EXPECT_EQ(Text(make(arguments..., &handle)), "");
  return {handle, free};
}

dynpb_header Line(std::string_view name, std::string_view value) {
  return {name.data(), name.size(), value.data(), value.size()};
}

class C : public testing::Test {
 protected:
  std::string Buffer() const {
    return {dynpb_buffer_data(buffer_.get()), dynpb_buffer_size(buffer_.get())};
  }

  // Returns the result, or the error.
  template <typename T, typename Function>
  std::string Run(Function function, const Handle<T>& handle,
                  std::string_view input) {
    const std::string error =
        Text(function(handle.get(), input.data(), input.size(), options_.get(),
                      buffer_.get()));
    return error.empty() ? Buffer() : error;
  }
  std::string ToBinary(std::string_view json) {
    return Run(dynpb_json_to_binary, type_, json);
  }
  std::string ToJson(std::string_view binary) {
    return Run(dynpb_binary_to_json, type_, binary);
  }

  void Set(int option, int64_t value) {
    ASSERT_EQ(Text(dynpb_options_set_number(options_.get(), option, value)),
              "");
  }
  void SetText(int option, const char* value) {
    ASSERT_EQ(Text(dynpb_options_set_text(options_.get(), option, value)), "");
  }

  dynpb_value Read(const char* path, std::string_view json) {
    const std::string binary = ToBinary(json);
    dynpb_value value = {};
    EXPECT_EQ(
        Text(dynpb_path_read(
            New(dynpb_path_free, dynpb_path_new, type_.get(), path).get(),
            binary.data(), binary.size(), nullptr, &value, buffer_.get())),
        "");
    return value;
  }

  // The gateway is freed before the call is used.
  Handle<dynpb_call> Start(std::string_view target) {
    const char* service = "t.S";
    const auto gateway = New(dynpb_gateway_free, dynpb_gateway_new,
                             schema_.get(), &service, 1, options_.get());
    const dynpb_header header = Line("X-User", "ann");
    return New(dynpb_call_free, dynpb_call_start, gateway.get(), "GET",
               target.data(), target.size(), &header, 1);
  }

  const dynpb_file file_ = {"t.proto", kSchema.data(), kSchema.size()};
  Handle<dynpb_schema> schema_ =
      New(dynpb_schema_free, dynpb_schema_load_from_memory, &file_, 1, nullptr);
  Handle<dynpb_type> type_ =
      New(dynpb_type_free, dynpb_type_new, schema_.get(), "t.M");
  Handle<dynpb_options> options_ = New(dynpb_options_free, dynpb_options_new);
  Handle<dynpb_buffer> buffer_ = New(dynpb_buffer_free, dynpb_buffer_new);
};

std::string Bytes(const char* (*get)(const dynpb_call*, size_t*),
                  const Handle<dynpb_call>& call) {
  size_t size = 0;
  const char* data = get(call.get(), &size);
  return {data, size};
}

std::multimap<std::string, std::string> Headers(
    bool (*get)(const dynpb_call*, size_t, dynpb_header*),
    const Handle<dynpb_call>& call) {
  std::multimap<std::string, std::string> lines;
  for (dynpb_header line; get(call.get(), lines.size(), &line);) {
    lines.emplace(std::string(line.name, line.name_size),
                  std::string(line.value, line.value_size));
  }
  return lines;
}

TEST_F(C, LoadsFromAnImportPathAndSaysWhereASchemaIsWrong) {
  SetText(DYNPB_IMPORT_PATH, DYNPB_SOURCE_DIR "/schemas");
  const char* name = "shop/order.proto";
  const auto shop =
      New(dynpb_schema_free, dynpb_schema_load, &name, 1, options_.get());
  EXPECT_NE(New(dynpb_type_free, dynpb_type_new, shop.get(), "shop.Order"),
            nullptr);

  const dynpb_file bad = {"bad.proto", "\nmessage {", 10};
  dynpb_schema* schema = schema_.get();
  EXPECT_THAT(Text(dynpb_schema_load_from_memory(&bad, 1, nullptr, &schema)),
              StartsWith("3 bad.proto:2:"));
  EXPECT_EQ(schema, nullptr);
  dynpb_type* type = nullptr;
  EXPECT_THAT(Text(dynpb_type_new(shop.get(), "t.M", &type)), StartsWith("5 "));
}

TEST_F(C, TranscodesAfterTheSchemaIsFreedAndWithinOneBuffer) {
  schema_.reset();
  EXPECT_EQ(ToBinary(R"({"bigInt": -1, "data": "AA=="})"),
            "\x08\x01\x2a\x01\0"s);
  EXPECT_EQ(ToJson({dynpb_buffer_data(buffer_.get()), 5}),
            R"({"bigInt":"-1","data":"AA=="})");
  EXPECT_EQ(ToJson({}), "{}");
}

TEST_F(C, AFailureLeavesTheBufferAsItWas) {
  ToJson("");
  EXPECT_THAT(ToBinary(R"({"flog": true})"), HasSubstr(R"(mean "flag")"));
  EXPECT_THAT(ToJson("\x08"), StartsWith("3 "));
  EXPECT_EQ(Buffer(), "{}");
}

TEST_F(C, OptionsReachTheCodecs) {
  for (int option : {DYNPB_USE_PROTO_NAMES, DYNPB_ENUMS_AS_NUMBERS,
                     DYNPB_UNQUOTED_INT64, DYNPB_IGNORE_UNKNOWN_FIELDS,
                     DYNPB_IGNORE_UNKNOWN_ENUM_VALUES, DYNPB_MAX_DEPTH}) {
    Set(option, 1);
  }
  SetText(DYNPB_HEX_BYTES_FIELD, "data");
  EXPECT_EQ(ToJson(ToBinary(R"({"bigInt": 1, "data": "ff", "color": "RED",
                                "child": {"color": "BLUE"}, "other": 1})")),
            R"({"big_int":1,"data":"ff","color":1,"child":{}})");
  EXPECT_THAT(ToBinary(R"({"child": {"child": {}}})"), StartsWith("8 "));
}

TEST_F(C, RefusesUnknownOptionsAndValuesOutOfRange) {
  dynpb_options* options = options_.get();
  for (dynpb_error* error :
       {dynpb_options_set_number(options, DYNPB_IMPORT_PATH, 1),
        dynpb_options_set_text(options, DYNPB_MAX_DEPTH, "1"),
        dynpb_options_set_number(options, DYNPB_MAX_BODY_BYTES, -1),
        dynpb_options_set_number(options, DYNPB_MAX_DEPTH, int64_t{1} << 31)}) {
    EXPECT_THAT(Text(error), StartsWith("3 "));
  }
}

TEST_F(C, ReadsEachKindOfField) {
  const std::string_view json = R"({"child": {"bigInt": "-9007199254740993",
      "uint": "18446744073709551615", "real": 0.5, "flag": true, "data": "AGE=",
      "color": "RED", "child": {"flag": true}}})";
  EXPECT_EQ(Read("child.big_int", json).int_value, -9007199254740993);
  EXPECT_EQ(Buffer(), "");
  EXPECT_EQ(Read("child.uint", json).uint_value, UINT64_MAX);
  EXPECT_EQ(Read("child.real", json).double_value, 0.5);
  EXPECT_EQ(Read("child.flag", json).kind, DYNPB_BOOL);
  EXPECT_EQ(Read("child.color", json).int_value, 1);
  EXPECT_TRUE(Read("child.data", json).present);
  EXPECT_EQ(Buffer(), "\0a"s);
  EXPECT_EQ(Read("child.child", json).kind, DYNPB_BYTES);
  EXPECT_EQ(Buffer(), "\x20\x01");
  EXPECT_FALSE(Read("child.child.uint", "{}").present);
}

TEST_F(C, APathNamesOneValue) {
  for (const char* text : {"list", "child.none", ""}) {
    dynpb_path* path = nullptr;
    EXPECT_THAT(Text(dynpb_path_new(type_.get(), text, &path)),
                StartsWith("3 "));
  }
}

TEST_F(C, ScrubsByOptionAndByPath) {
  const std::string binary =
      ToBinary(R"({"flag": true, "child": {"secret": "s"}})") + "\x78\x01";
  const auto secrets = New(dynpb_selection_free, dynpb_selection_from_option,
                           type_.get(), "debug_redact");
  EXPECT_EQ(Run(dynpb_selection_drop, secrets, binary),
            "\x20\x01\x3a\0\x78\x01"s);

  Set(DYNPB_DISCARD_UNKNOWN_FIELDS, 1);
  const char* path = "child";
  const auto child = New(dynpb_selection_free, dynpb_selection_from_paths,
                         type_.get(), &path, 1);
  EXPECT_EQ(Run(dynpb_selection_drop, child, binary), "\x20\x01");
}

TEST_F(C, DrivesACall) {
  Set(DYNPB_MAX_TIMEOUT_MS, 1500);
  SetText(DYNPB_SCRUB_OPTION, "debug_redact");
  SetText(DYNPB_SKIPPED_PARAMETER, "key");
  const auto call = Start("/v1/7?key=k");
  EXPECT_EQ(dynpb_call_timeout_ms(call.get()), 1500);
  EXPECT_FALSE(dynpb_call_flags(call.get()) & DYNPB_REQUEST_READY);
  ASSERT_EQ(Text(dynpb_call_on_request_data(call.get(), nullptr, 0)), "");
  ASSERT_EQ(Text(dynpb_call_on_request_end(call.get())), "");
  EXPECT_TRUE(dynpb_call_flags(call.get()) & DYNPB_REQUEST_READY);
  EXPECT_EQ(Bytes(dynpb_call_grpc_path, call), "/t.S/Get");
  EXPECT_THAT(Headers(dynpb_call_request_header, call),
              Contains(Pair("x-user", "ann")));
  EXPECT_EQ(Bytes(dynpb_call_request_data, call), "\0\0\0\0\x02\x10\x07"s);
  EXPECT_THAT(Text(dynpb_call_consume_request_data(call.get(), 8)),
              StartsWith("3 "));
  ASSERT_EQ(Text(dynpb_call_consume_request_data(call.get(), 7)), "");

  const dynpb_header type = Line("content-type", "application/grpc");
  const dynpb_header status = Line("grpc-status", "0");
  const std::string reply = "\0\0\0\0\x05\x20\x01\x42\x01s"s;
  ASSERT_EQ(Text(dynpb_call_on_response_headers(call.get(), 200, &type, 1)),
            "");
  ASSERT_EQ(
      Text(dynpb_call_on_response_data(call.get(), reply.data(), reply.size())),
      "");
  EXPECT_FALSE(dynpb_call_flags(call.get()) & DYNPB_RESPONSE_READY);
  ASSERT_EQ(Text(dynpb_call_on_response_end(call.get(), &status, 1)), "");
  EXPECT_TRUE(dynpb_call_flags(call.get()) & DYNPB_FINISHED);
  EXPECT_EQ(dynpb_call_http_status(call.get()), 200);
  EXPECT_THAT(Headers(dynpb_call_response_header, call),
              Contains(Pair("content-type", "application/json")));
  EXPECT_EQ(dynpb_call_content_length(call.get()), 13);
  ASSERT_EQ(Text(dynpb_call_consume_response_data(call.get(), 1)), "");
  EXPECT_EQ(Bytes(dynpb_call_response_data, call), R"("flag":true})");
}

TEST_F(C, AHostsFailureBecomesTheResponse) {
  const auto call = Start("/v1/7");
  EXPECT_EQ(dynpb_call_timeout_ms(call.get()), -1);
  EXPECT_THAT(Text(dynpb_call_fail(call.get(), 0, "")), StartsWith("3 "));
  ASSERT_EQ(Text(dynpb_call_fail(call.get(), 14, "down")), "");
  EXPECT_EQ(dynpb_call_http_status(call.get()), 503);
  EXPECT_EQ(Bytes(dynpb_call_status_message, call), "down");

  const auto large = Start("/v1/7");
  ASSERT_EQ(Text(dynpb_call_fail_with_http_status(large.get(), 413)), "");
  EXPECT_EQ(dynpb_call_status_code(large.get()), 8);
}

TEST_F(C, ALackOfMemoryIsAnErrorAndNoException) {
  // Too large for a string's own storage, and wrong, so that the error needs
  // memory too.
  const std::string json = R"({"secret": "more than fifteen bytes", "no": 1})";
  const std::string expected = ToBinary(json);
  size_t failures = 0;
  for (bool failed = true; failed; ++failures) {
    dynpb_error* error = nullptr;
    test::FailAllocation(failures, [&] {
      error = dynpb_json_to_binary(type_.get(), json.data(), json.size(),
                                   nullptr, buffer_.get());
    });
    const std::string text = Text(error);
    failed = text != expected;
    if (failed) {
      ASSERT_EQ(text, "8 out of memory");
    }
  }
  EXPECT_GT(failures, 2u);
}

}  // namespace
}  // namespace dynpb
