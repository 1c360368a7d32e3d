#include "dynpb/http_routes.h"

#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "gtest/gtest.h"
#include "src/gateway/routes/route_access.h"
#include "tests/support/heap.h"
#include "tests/support/literals.h"
#include "tests/support/status.h"

namespace dynpb::test {
namespace {

using internal::Cat;
using Table = std::shared_ptr<const RouteTable>;

constexpr std::string_view kTypes = R"(
  syntax = "proto2";
  import "google/api/annotations.proto";
  import "google/api/httpbody.proto";
  import "google/protobuf/field_mask.proto";
  import "google/protobuf/struct.proto";
  import "google/protobuf/timestamp.proto";
  import "google/protobuf/wrappers.proto";
  enum Color { RED = 0; BLUE = 1; }
  message M {
    optional string s = 1;
    optional string t = 2;
    optional int32 page_size = 3;
    optional M m = 4;
    repeated int32 list = 5;
    map<string, int32> map = 6;
    optional Color color = 7;
    oneof choice { int32 a = 8; M b = 9; }
    optional google.protobuf.Timestamp time = 10;
    optional google.protobuf.FieldMask mask = 11;
    optional google.protobuf.BoolValue flag = 12;
    optional google.api.HttpBody file = 13;
    optional bytes data = 14;
    optional Strict strict = 15;
    map<int32, Color> colors = 16;
    optional google.protobuf.Struct extra = 17;
    repeated google.protobuf.Struct extras = 18;
  }
  message Strict { required int32 x = 1; required int32 y = 2; }
  service Hidden { rpc Call(M) returns (M); }
)";

// A service "S" whose methods M0, M1 and so on have these rules.
absl::StatusOr<Table> Build(const std::vector<std::string_view>& rules,
                            std::string_view type = "M",
                            const RouteOptions& options = {}) {
  std::string source = Cat(kTypes, "service S {");
  for (size_t i = 0; i < rules.size(); ++i) {
    source += Cat("rpc M", i, "(", type, ") returns (", type, ") {");
    if (!rules[i].empty()) {
      source += Cat("option (google.api.http) = {", rules[i], "};");
    }
    source += "}";
  }
  return RouteTable::Create(Schema(source + "}").pool(), {"S"}, options);
}

// The method and its variables, as in "M1 s=x", or the error's code.
std::string Matched(const RouteTable& table, std::string_view http_method,
                    std::string_view target) {
  const absl::StatusOr<RouteMatch> match = table.Match(http_method, target);
  if (!match.ok()) return absl::StatusCodeToString(match.status().code());
  std::string text(match->route().method().name());
  for (const auto& [field_path, value] : match->variables()) {
    text += Cat(" ", field_path, "=", value);
  }
  return text;
}

absl::StatusOr<DynamicMessage> Request(std::string_view rule,
                                       std::string_view target,
                                       std::string_view body = "",
                                       const JsonParseOptions& options = {}) {
  const Table table = ValueOf(Build({rule}));
  const RouteMatch match = ValueOf(table->Match("POST", target));
  DynamicMessage request =
      FromText(match.route().method().input_type(), "a: 9");
  const absl::Status status =
      match.ParseRequest("text/csv", body, &request, options);
  if (status.ok()) return request;
  EXPECT_EQ(ToText(request), "");
  return status;
}

absl::StatusOr<HttpContent> Response(std::string_view rule,
                                     std::string_view text) {
  const Table table = ValueOf(Build({rule}));
  const Route route = table->routes()[0];
  HttpContent content;
  DYNPB_RETURN_IF_ERROR(route.PrintResponse(
      FromText(route.method().output_type(), text), &content));
  return content;
}

TEST(HttpRoutes, TemplatesMatchAndDecode) {
  const struct {
    std::string_view path, target, matched;
  } cases[] = {
      {"/", "/?a=1", "M0"},
      {"/a/", "/a/", "M0"},
      {"/a", "/a/", "NOT_FOUND"},
      {"/a", "/%61", "M0"},
      {"/a/b", "/a%2Fb", "NOT_FOUND"},
      {"/a%20b", "/a%20b", "M0"},
      {"/*/{s}", "/a/b", "M0 s=b"},
      {"/a/{s}", "/a/", "NOT_FOUND"},
      {"/a/{s}", "/a/b/c", "NOT_FOUND"},
      {"/{s}", "/a%2Fb%20+%2541", "M0 s=a/b +%41"},
      {"/{s=*}", "/a%2fb", "M0 s=a/b"},
      {"/{s=**}", "/a%2Fb%2f/c%20%3A", "M0 s=a%2Fb%2f/c :"},
      {"/{s=a/*}", "/a/b%2Fc", "M0 s=a/b%2Fc"},
      {"/{m.s=a/*/b/*}/{t}", "/a/1/b/2/3", "M0 m.s=a/1/b/2 t=3"},
      {"/a/{s=**}", "/a", "M0 s="},
      {"/{s=a/**}", "/a", "M0 s=a"},
      {"/{s=a/**}", "/a/b//c/", "M0 s=a/b//c/"},
      {"/{s=a/**}/x/{t}", "/a/x/b/x/c", "M0 s=a/x/b t=c"},
      {"/{s=a/**}/{t}", "/a/b", "M0 s=a t=b"},
      {"/{s=a/**}/{t}", "/a", "NOT_FOUND"},
      {"/{s}:undo", "/a:b:undo", "M0 s=a:b"},
      {"/{s=**}:undo", "/a/b:undo?x:y", "M0 s=a/b"},
      {"/{s}:undo", "/a%3Aundo", "NOT_FOUND"},
      {"/{s}:undo", "/a", "NOT_FOUND"},
      {"/{s}", "/a.com:b", "M0 s=a.com:b"},
      {"/{s}", "/a:", "M0 s=a:"},
      {"/{s}", "/%4", "INVALID_ARGUMENT"},
      {"/{s}", "/%-1", "INVALID_ARGUMENT"},
      {"/{s=**}", "/a/../b", "INVALID_ARGUMENT"},
      {"/{s=**}:undo", "/a/%2e%2E:undo", "INVALID_ARGUMENT"},
      {"/a/{s=**}", "/a//etc/x", "INVALID_ARGUMENT"},
      {"/{s=**/b}", "//b", "INVALID_ARGUMENT"},
      {"/{s}", "", "INVALID_ARGUMENT"},
  };
  for (const auto& c : cases) {
    const Table table = ValueOf(Build({Cat("get: '", c.path, "'")}));
    EXPECT_EQ(Matched(*table, "GET", c.target), c.matched) << c.path;
  }
}

TEST(HttpRoutes, TheMoreSpecificRuleWinsInEitherOrder) {
  const struct {
    std::string_view winner, loser, target;
  } cases[] = {
      {"get: '/a/b'", "get: '/a/*'", "/a/b"},
      {"get: '/a/*'", "get: '/*/b'", "/a/b"},
      {"get: '/a/*'", "get: '/a/**'", "/a/b"},
      {"get: '/a'", "get: '/a/**'", "/a"},
      {"get: '/**/b'", "get: '/**/*'", "/a/b"},
      {"get: '/**/*'", "get: '/**'", "/a/b"},
      {"get: '/**:v'", "get: '/a/*'", "/a/b:v"},
      {"get: '/a'", "custom {kind: '*' path: '/a'}", "/a"},
      {"custom {kind: '*' path: '/a'}", "get: '/*'", "/a"},
      {"get: '/*/b/c'", "get: '/a/b/d'", "/a/b/c"},
      {"get: '/**'", "put: '/a'", "/a"},
  };
  for (const auto& [winner, loser, target] : cases) {
    EXPECT_EQ(Matched(*ValueOf(Build({winner, loser})), "GET", target), "M0");
    EXPECT_EQ(Matched(*ValueOf(Build({loser, winner})), "GET", target), "M1");
  }
}

TEST(HttpRoutes, OfIdenticalRulesTheFirstWinsAndBothAreListed) {
  const Table table = ValueOf(Build(
      {"post: '/{s=a/*}'", "get: '/a/*'", "post: '/a/{t}'", "post: '/a/*:v'"}));
  EXPECT_EQ(Matched(*table, "POST", "/a/b"), "M0 s=a/b");
  ASSERT_EQ(table->conflicts().size(), 1U);
  EXPECT_EQ(table->conflicts()[0].winner.grpc_path(), "/S/M0");
  EXPECT_EQ(table->conflicts()[0].loser.path_template(), "/a/{t}");
}

TEST(HttpRoutes, ARouteThatOthersWhollyShadowIsAConflict) {
  const std::string_view get = "get: '/{s=d/*/**}'";
  const std::string_view list_below = "get: '/{s=d/*/**}/{t}'";
  EXPECT_TRUE(ValueOf(Build({get, list_below}))->conflicts().empty());
  const Table table = ValueOf(Build({get, list_below, "get: '/d/{t}'", get}));
  ASSERT_EQ(table->conflicts().size(), 2U);
  EXPECT_EQ(table->conflicts()[0].winner.grpc_path(), "/S/M1");
  EXPECT_EQ(table->conflicts()[0].loser.grpc_path(), "/S/M0");
  EXPECT_EQ(table->conflicts()[1].loser.grpc_path(), "/S/M3");
  for (const char* other : {"put: '/**/*'", "get: '/**/0'", "get: '/*/**:v'"}) {
    EXPECT_TRUE(ValueOf(Build({"get: '/**'", other}))->conflicts().empty());
  }
  EXPECT_EQ(ValueOf(Build({"get: '/**'", "get: '/*/**'"}))->conflicts().size(),
            1U);
}

TEST(HttpRoutes, RulesMayComeFromOutsideTheSchema) {
  RouteOptions options;
  options.expose_methods_without_rule = false;
  for (const char* rules :
       {R"(rules {selector: "S.M0" get: "/x"} rules {selector: "S.M1" get: "/c"}
           rules {selector: "S.M0" get: "/b/{s=**}"}
           fully_decode_reserved_expansion: true)",
        R"( {"rules": [{"selector": "S.M0", "get": "/b/{s=**}"},
                       {"selector": "S.M1", "get": "/c"}],
             "fullyDecodeReservedExpansion": true})"}) {
    options.rules = rules;
    const Table table = ValueOf(Build({"get: '/a'", "", ""}, "M", options));
    EXPECT_EQ(table->routes().size(), 2U);
    EXPECT_EQ(Matched(*table, "GET", "/a"), "NOT_FOUND");
    EXPECT_EQ(Matched(*table, "GET", "/c"), "M1");
    EXPECT_EQ(Matched(*table, "GET", "/b/x%2Fy/z"), "M0 s=x/y/z");
    EXPECT_EQ(Matched(*table, "GET", "/b/x%2Fy"), "M0 s=x%2Fy");
    EXPECT_EQ(Matched(*table, "GET", "/b/%2Fx/y"), "INVALID_ARGUMENT");
    EXPECT_EQ(Matched(*table, "GET", "/b/x%2F../y"), "INVALID_ARGUMENT");
  }
  options.rules = R"(rules {selector: "S.Nope" get: "/"})";
  EXPECT_TRUE(IsInvalid(Build({""}, "M", options), R"(no method "S.Nope")"));
  options.rules = "{";
  EXPECT_TRUE(IsInvalid(Build({""}, "M", options), "HTTP rules: 1:2"));
}

TEST(HttpRoutes, ExposesJustTheChosenServices) {
  const Table table = ValueOf(
      Build({"",
             "get: '/a' additional_bindings {delete: '/a'} additional_bindings "
             "{custom {kind: 'HEAD' path: '/*'}}"}));
  EXPECT_EQ(table->routes().size(), 4U);
  EXPECT_EQ(Matched(*table, "POST", "/S/M0"), "M0");
  EXPECT_EQ(Matched(*table, "POST", "/S/M1"), "NOT_FOUND");
  EXPECT_EQ(Matched(*table, "POST", "/Hidden/Call"), "NOT_FOUND");
  EXPECT_EQ(table->AllowedMethods("/a?b"),
            (std::vector<std::string_view>{"DELETE", "GET", "HEAD"}));
  EXPECT_TRUE(IsError(RouteTable::Create(table->pool(), {"Hiden"}),
                      absl::StatusCode::kNotFound, "did you mean \"Hidden\""));
}

TEST(HttpRoutes, AVerbIsNoNameUnderAnotherHttpMethod) {
  const Table table = ValueOf(Build({"post: '/{s}:undo'", "delete: '/{s}'"}));
  EXPECT_EQ(Matched(*table, "DELETE", "/a:undo"), "NOT_FOUND");
}

TEST(HttpRoutes, ABadRuleSaysWhereAndWhy) {
  const std::pair<std::string_view, std::string_view> cases[] = {
      {"get: ''", R"(HTTP rule of S.M0: path template "": expected "/")"},
      {"get: '/a//b'", "expected a segment at byte 3"},
      {"get: '/a*'", "expected the end"},
      {"get: '/a?b'", "expected the end"},
      {"get: '/a:'", "expected a verb"},
      {"get: '/{s'", R"(expected "}")"},
      {"get: '/{}'", "expected a field name"},
      {"get: '/{s={t}}'", "expected a segment"},
      {"get: '/**/**'", "more than one"},
      {"get: '/%g0'", "malformed percent-escape"},
      {"get: '/{s}/{s}'", "appears twice"},
      {"get: '/{nope}'", R"(M has no field "nope")"},
      {"get: '/{list}'", "must not be a list"},
      {"get: '/{m}'", "must not be a list"},
      {"put: '/' body: 'nope'", R"(body "nope")"},
      {"get: '/' response_body: 'nope'", R"(response_body "nope")"},
      {R"(custom {kind: 'A\nB' path: '/'})", "not an HTTP method"},
  };
  for (const auto& [rule, why] : cases) {
    EXPECT_TRUE(IsInvalid(Build({rule}), why)) << rule;
  }
}

constexpr std::string_view kNoBody = "post: '/{s}'";
constexpr std::string_view kWholeBody = "post: '/{s}' body: '*'";
constexpr std::string_view kFieldBody = "post: '/{m.s}' body: 'm'";

TEST(HttpRoutes, PathQueryAndBodyMakeTheRequest) {
  const struct {
    std::string_view rule, target, body, request;
  } cases[] = {
      {"", "/S/M0", R"({"t": "y"})", "t: 'y'"},
      {kNoBody, "/x?&t=a+b%2B%26=c&", "{}", "s: 'x' t: 'a b+&=c'"},
      {kNoBody, "/x?pageSize=1&m.m.page_size=2&t", "",
       "s: 'x' t: '' page_size: 1 m {m {page_size: 2}}"},
      {kNoBody, "/x?list=1&color=BLUE&list=2&m.color=1", "",
       "s: 'x' list: [1, 2] color: BLUE m {color: BLUE}"},
      {kNoBody, "/x?map[a.b]=1&map%5B%5D=2", "",
       "s: 'x' map {key: 'a.b' value: 1} map {key: '' value: 2}"},
      {kNoBody, "/x?time=1970-01-01T00:00:05Z&mask=s,pageSize&flag=true", "",
       "s: 'x' time {seconds: 5} mask {paths: ['s', 'page_size']} "
       "flag {value: true}"},
      {kNoBody, "/x", " {\n} ", "s: 'x'"},
      {kNoBody, R"(/x?extra={"a":1}&extras={}&extras={})", "",
       "s: 'x' extra {fields {key: 'a' value {number_value: 1}}} extras [{}, "
       "{}]"},
      {kNoBody, "/x?time.seconds=1&time.nanos=2", "",
       "s: 'x' time {seconds: 1 nanos: 2}"},
      {kNoBody, "/x?data=aGk%3D", "", "s: 'x' data: 'hi'"},
      {"post: '/{page_size}/{color}/{flag}'", "/-3/BLUE/false", "",
       "page_size: -3 color: BLUE flag {}"},
      {kWholeBody, "/x", "", "s: 'x'"},
      {kFieldBody, "/x?t=q", R"({"t": "b"})", "t: 'q' m {s: 'x' t: 'b'}"},
      {"post: '/' body: 'list'", "/", "[1, 2]", "list: [1, 2]"},
      {"post: '/' body: 'list'", "/", "\xEF\xBB\xBF[1]\r\n", "list: 1"},
      {"post: '/' body: 'm.s'", "/", R"("x")", "m {s: 'x'}"},
      {"post: '/{s}' body: 'file'", "/x", "a,b",
       "s: 'x' file {content_type: 'text/csv' data: 'a,b'}"},
      {"post: '/{strict.x}' body: 'strict'", "/1", R"({"y": 2})",
       "strict {x: 1 y: 2}"},
      // Nothing overrides a path variable.
      {kNoBody, "/x?s=q", "", "s: 'x'"},
      {kWholeBody, "/x?s=q", R"({"s": "b"})", "s: 'x'"},
      {kFieldBody, "/x?m.s=q", R"({"s": "b"})", "m {s: 'x'}"},
      {kWholeBody, "/x", R"({"s": null})", "s: 'x'"},
      {"post: '/{a}' body: '*'", "/0", R"({"b": {}})", "a: 0"},
      {"post: '/{a}'", "/0?b.s=q", "", "a: 0"},
      {"post: '/{time}'", "/1970-01-01T00:00:00Z?time.nanos=1", "", "time {}"},
  };
  for (const auto& c : cases) {
    SCOPED_TRACE(Cat(c.rule, " ", c.target));
    ASSERT_OK_AND_ASSIGN(const DynamicMessage request,
                         Request(c.rule, c.target, c.body));
    EXPECT_EQ(request, FromText(request.descriptor(), c.request));
  }
}

TEST(HttpRoutes, ABadRequestSaysWhereAndWhy) {
  const struct {
    std::string_view rule, target, body, why;
  } cases[] = {
      {kNoBody, "/x?colour=1", "",
       R"(query parameter "colour": M has no field "colour"; did you mean)"},
      {kNoBody, "/x?=1", "", "no field"},
      {kNoBody, "/x?pageSize=ten", "", R"(query parameter "pageSize")"},
      {kNoBody, "/x?pageSize=1&page_size=1", "", "more than once"},
      {kNoBody, "/x?map[k]=1&map[k]=1", "", "more than once"},
      {kNoBody, "/x?colors[1]=RED&colors[1.0]=RED", "", "more than once"},
      {kNoBody, "/x?flag=true&flag.value=false", "", "more than once"},
      {kNoBody, "/x?flag.value=false&flag=true", "", "more than once"},
      {kNoBody, "/x?mask=s&mask.paths=t", "", "more than once"},
      {kNoBody, "/x?extra.fields[a]=1&extra={}", "", "more than once"},
      {kNoBody, "/x?extras={},{}", "", "the end of the input"},
      {"post: '/' body: 'flag.value'", "/?flag=true", "false", "in the body"},
      {kNoBody, "/x?a=1&b.s=1", "", "M.a of the same oneof"},
      {kNoBody, "/x?map=1", "", "needs a [key]"},
      {kNoBody, "/x?t[k]=1", "", "not a map"},
      {kNoBody, "/x?m=1", "", R"(query parameter "m")"},
      {kNoBody, "/x?t=%", "", "malformed percent-escape"},
      {kNoBody, "/x?strict.x=1", "", "strict.y"},
      {kNoBody, "/x", R"({"t": "b"})", "request body: this route takes none"},
      {kWholeBody, "/x?t=q", "", "belongs in the body"},
      {kFieldBody, "/x?m.t=q", "", "belongs in the body"},
      {kWholeBody, "/x", R"({"m": {"pageSize": []}})", "m.pageSize"},
      {kFieldBody, "/x", R"({}, "t": "b")", "request body"},
      {"post: '/{page_size}'", "/x", "", R"(path variable "page_size")"},
  };
  for (const auto& c : cases) {
    EXPECT_TRUE(IsInvalid(Request(c.rule, c.target, c.body), c.why))
        << c.target;
  }
  EXPECT_TRUE(IsPastLimit(Request(kNoBody, "/x?" + Repeat("m.", 101) + "t=1"),
                          "max_depth"));
}

TEST(HttpRoutes, WhatIsAcceptedAtTheDepthLimitCanBeWritten) {
  for (const char* leaf : {"t=1", "flag=true", "map[a]=1", "mask=s",
                           R"(extra={"a":[]})", "extra.fields[a]=b"}) {
    for (const size_t depth : {93, 96, 97, 98, 99, 100, 101}) {
      const auto request = Request(kNoBody, "/x?" + Repeat("m.", depth) + leaf);
      std::string bytes;
      if (request.ok()) {
        EXPECT_OK(request->SerializeToString(&bytes)) << leaf << depth;
      } else {
        EXPECT_GT(depth, 93U);
        EXPECT_TRUE(IsPastLimit(request, "max_depth (100)"));
      }
    }
  }
  const auto nested = [](size_t depth) {
    return Request("post: '/' body: 'm.m'", "/",
                   Repeat(R"({"m":)", depth) + "{}" + Repeat("}", depth));
  };
  EXPECT_OK(nested(98));
  EXPECT_TRUE(IsPastLimit(nested(99), "max_depth (100)"));
}

TEST(HttpRoutes, AllParametersShareOneBudget) {
  JsonParseOptions options;
  options.limits.max_memory_bytes = 64 << 10;
  options.limits.max_memory_per_input_byte = 0;
  const std::string query = "/x?" + Repeat("extras={}&", 100);
  EXPECT_OK(Request(kNoBody, query, "", options));
  EXPECT_TRUE(IsPastLimit(
      Request(kNoBody, query + Repeat("extras={}&", 10'000), "", options),
      "max_memory_bytes"));
}

TEST(HttpRoutes, APathTakesNoMemoryForEachSegment) {
  const Table table = ValueOf(Build({"get: '/v1/**/{s}'"}));
  const std::string target = "/v1" + Repeat("/a", 100'000);
  const auto match = [&] {
    EXPECT_EQ(Matched(*table, "GET", target), "M0 s=a");
  };
  EXPECT_LT(MeasureHeap(match).peak_bytes, 1000U);
}

TEST(HttpRoutes, AUsualRequestIsEncodedInOnePass) {
  const struct {
    const char* rule;
    const char* target;
    const char* body;
    bool is_one_pass;
  } cases[] = {
      {"post: '/' body: '*'", "/?$alt=json", R"({"s": "a", "list": [1]})",
       true},
      {"post: '/' body: '*'", "/", "", true},
      {"post: '/{t}/{s=**}'", "/a/b/%C3%A9", "", true},
      {"post: '/{t}:v' body: '*'", "/a:v", R"({"m": {}, "s": "b"})", true},
      {"post: '/{t}' body: 'm'", "/a", R"({"t": "b"})", true},
      {"post: '/' body: 'm'", "/", "{}", true},
      {"post: '/{t}' body: '*'", "/a", R"({"s": "b", "t": "c"})", false},
      {"post: '/{m.s}' body: 'm'", "/a", "{}", false},
      {"post: '/{page_size}'", "/1", "", false},
      {"post: '/x/{s=**}'", "/x", "", false},
      {"post: '/'", "/?s=a", "", false},
      {"post: '/' body: 'm'", "/", "null", false},
      {"post: '/' body: 'map'", "/", "{}", false},
      {"post: '/' body: 'file'", "/", "{}", false},
  };
  RequestOptions options;
  options.skipped_parameters = {"$*"};
  for (const auto& [rule, target, body, is_one_pass] : cases) {
    SCOPED_TRACE(Cat(rule, " with ", body));
    const Table table = ValueOf(Build({rule}));
    const RouteMatch match = ValueOf(table->Match("POST", target));
    DynamicMessage request(match.route().method().input_type());
    Must(match.ParseRequest("", body, &request, {}, options));
    const auto compare = [&](std::string_view binary) {
      EXPECT_EQ(binary, ToBytes(request));
    };
    EXPECT_EQ(internal::TryEncodeRequest(match, body, {}, options, compare),
              is_one_pass);
  }
}

TEST(HttpRoutes, AnIgnoredEnumValueIsNoSecondEntry) {
  JsonParseOptions lenient;
  lenient.ignore_unknown_enum_values = true;
  EXPECT_OK(Request(kNoBody, "/x?colors[1]=GREEN", "", lenient));
  EXPECT_TRUE(IsInvalid(
      Request(kNoBody, "/x?colors[1]=RED&colors[1e0]=1", "", lenient)));
}

// The request without its body, in the text format, or the error.
std::string Patched(std::string_view target, std::string_view body,
                    const RequestOptions& options,
                    std::string_view content_type = "") {
  const Table table = ValueOf(Build({"patch: '/' body: 'm'"}));
  const RouteMatch match = ValueOf(table->Match("PATCH", target));
  DynamicMessage request(match.route().method().input_type());
  const absl::Status status =
      match.ParseRequest(content_type, body, &request, {}, options);
  if (!status.ok()) return Cat(status.message());
  Must(request.ClearField("m"));
  return ToText(request);
}

TEST(HttpRoutes, TheQueryHasOptionsOfItsOwn) {
  RequestOptions options;
  options.skipped_parameters = {"t", "utm_*"};
  EXPECT_EQ(Patched("/?t=1&utm%5Fa=%&s=2", "", options), R"(s: "2")");
  EXPECT_NE(Patched("/?tt=1", "", options).find("no field"), std::string::npos);
  options.skip_unknown_parameters = true;
  EXPECT_EQ(Patched("/?tt=1&b.x[y]=1&m.s=1", "", options), "");
  EXPECT_NE(Patched("/", R"({"tt": 1})", options).find("no field"),
            std::string::npos);
}

TEST(HttpRoutes, TheMaskOfAPatchIsMadeOfTheKeysOfItsBody) {
  RequestOptions options;
  options.infer_update_mask = options.read_forms = true;
  const std::pair<std::string_view, std::string_view> cases[] = {
      {R"( { "pageSize" : 1 , "\u0073" : "\",}" } )", "page_size,s"},
      {R"({"m": {"m": {"t": null}, "b": { }}, "list": [1]})", "list,m.b,m.m.t"},
      {R"({"map": {"k": 1}, "extra": {"s": {}}, "m": null})", "extra,m,map"},
      {"list=1&list=2&m.pageSize=1&time.nanos=1", "list,m.page_size,time"},
  };
  for (const auto& [body, paths] : cases) {
    EXPECT_EQ(Patched("/", body, options, "application/x-www-form-urlencoded"),
              Patched(Cat("/?mask=", paths), "", {}));
  }
  EXPECT_EQ(Patched("/?mask=t", R"({"s": ""})", options),
            R"(mask { paths: "t" })");
  EXPECT_EQ(Patched("/", R"({"s": ""})", {}), "");
}

TEST(HttpRoutes, LenienceDoesNotReachPathVariables) {
  JsonParseOptions lenient;
  lenient.ignore_unknown_fields = true;
  lenient.ignore_unknown_enum_values = true;
  EXPECT_EQ(ToText(ValueOf(Request(kWholeBody, "/x?key=1&t=q", "", lenient))),
            R"(s: "x")");
  EXPECT_TRUE(IsInvalid(Request("post: '/{color}' body: '*'", "/GREEN",
                                R"({"color": "BLUE"})", lenient)));
}

TEST(HttpRoutes, TheResponseIsTheMessageOrOneField) {
  const struct {
    std::string_view field, response, content_type, body;
  } cases[] = {
      {"", "page_size: 1", "application/json", R"({"pageSize":1})"},
      {"m", "s: 'x' m {t: 'y'}", "application/json", R"({"t":"y"})"},
      {"list", "s: 'x'", "application/json", "[]"},
      {"file", "file {content_type: 'a/b' data: '<'}", "a/b", "<"},
      {"file", "", "application/octet-stream", ""},
  };
  for (const auto& c : cases) {
    ASSERT_OK_AND_ASSIGN(
        const HttpContent content,
        Response(Cat("get: '/' response_body: '", c.field, "'"), c.response));
    EXPECT_EQ(content.content_type, c.content_type);
    EXPECT_EQ(content.body, c.body);
  }
  EXPECT_TRUE(IsInvalid(Response("get: '/' response_body: 'file'",
                                 R"(file {content_type: 'a\r\nX: y'})"),
                        "cannot be a header"));
}

TEST(HttpRoutes, AnHttpBodyPassesThroughBothWays) {
  const Table table =
      ValueOf(Build({"put: '/' body: '*'"}, "google.api.HttpBody"));
  const RouteMatch match = ValueOf(table->Match("PUT", "/"));
  DynamicMessage message(match.route().method().input_type());
  ASSERT_OK(match.ParseRequest("image/png", "\x89PNG", &message));
  HttpContent content;
  ASSERT_OK(match.route().PrintResponse(message, &content));
  EXPECT_TRUE(match.route().has_raw_response());
  EXPECT_EQ(content.content_type, "image/png");
  EXPECT_EQ(content.body, "\x89PNG");
}

}  // namespace
}  // namespace dynpb::test
