// The input is lines: a path template, an HTTP method, a target, then the body.
// Unless the template starts with "/t", the request goes to a fixed table.

#include <algorithm>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "absl/strings/escaping.h"
#include "dynpb/gateway.h"
#include "dynpb/http_routes.h"
#include "dynpb/http_status.h"
#include "dynpb/load_schema.h"
#include "src/base/absl_view.h"
#include "src/gateway/routes/route_access.h"
#include "tests/fuzz/oracles.h"
#include "tests/fuzz/target.h"

namespace dynpb::fuzz {
namespace {

constexpr std::string_view kTypes = R"(
  syntax = "proto3";
  import "google/api/annotations.proto";
  import "google/api/httpbody.proto";
  import "google/protobuf/field_mask.proto";
  import "google/protobuf/struct.proto";
  import "google/protobuf/timestamp.proto";
  import "google/protobuf/wrappers.proto";
  enum Color { ZERO = 0; ONE = 1; }
  message M {
    string name = 1; sint64 id = 2; M next = 3; repeated string tags = 4;
    map<int32, Color> labels = 5; bytes data = 6; float ratio = 7;
    oneof choice { bool flag = 8; M other = 9; }
    repeated M many = 10; map<string, M> by_name = 11;
    google.protobuf.Timestamp time = 12; google.protobuf.FieldMask mask = 13;
    google.protobuf.UInt32Value count = 14; google.protobuf.Struct extra = 15;
    google.api.HttpBody raw = 16; google.protobuf.Value value = 17;
    string last = 18;
  }
  service S { rpc Plain(M) returns (M); rpc Ruled(M) returns (M) {
    option (google.api.http) = )";

constexpr std::string_view kFixedRule = R"(
  get: "/v1/{name}"
  additional_bindings { get: "/v1/{name=a/*/b/**}:verb" response_body: "tags" }
  additional_bindings { post: "/v1/{name}/{other.id}" body: "*" }
  additional_bindings { put: "/v1/{next.name=**}" body: "next" }
  additional_bindings { patch: "/v1/*/{flag}" body: "many" }
  additional_bindings { patch: "/v2" body: "next" }
  additional_bindings { post: "/v2/{name}" body: "next" }
  additional_bindings { put: "/v2/{last}/{name=**}" body: "*" }
  additional_bindings { delete: "/" response_body: "raw" }
  additional_bindings { custom { kind: "*" path: "/raw/{time}" } body: "raw" })";

absl::StatusOr<std::shared_ptr<const RouteTable>> Table(std::string_view rule) {
  const auto pool = LoadSchemaFromMemory(
      {{"routes.proto", internal::Cat(kTypes, "{", rule, "}; } }")}});
  if (!pool.ok()) return pool.status();
  return RouteTable::Create(**pool, {"S"});
}

// The error for a stranger's request must make valid JSON.
void CheckRefusal(const absl::Status& status, const DescriptorPool& pool) {
  CheckError(status);
  DynamicMessage any_object(*pool.FindMessage("google.protobuf.Struct"));
  Must(ParseJson(HttpErrorBody(status), &any_object));
}

void Serve(const RouteTable& table, std::string_view input) {
  const std::string_view method = TakeUntil('\n', &input);
  const std::string_view target = TakeUntil('\n', &input);
  const std::vector<std::string_view> allowed = table.AllowedMethods(target);
  const absl::StatusOr<RouteMatch> match = table.Match(method, target);
  // A route may refuse the value of its variable.
  Check(absl::IsInvalidArgument(match.status()) ||
        match.ok() ==
            std::any_of(allowed.begin(), allowed.end(), [&](auto candidate) {
              return candidate == method || candidate == "*";
            }));
  if (!match.ok()) return CheckRefusal(match.status(), table.pool());

  JsonParseOptions options;
  options.ignore_unknown_fields = target.size() % 4 == 0;
  DynamicMessage request(match->route().method().input_type());
  RequestOptions reading = GatewayOptions().requests;
  reading.skip_unknown_parameters = options.ignore_unknown_fields;
  const std::string_view type =
      input.size() % 2 == 0 ? "application/x-www-form-urlencoded" : method;
  const auto parse = [&](const JsonParseOptions& json) {
    return match->ParseRequest(type, input, &request, json, reading);
  };
  JsonParseOptions tight = options;
  tight.limits = TightLimits();
  if (CheckBudget(tight.limits, target.size() + input.size(), [&] {
        return parse(tight);
      }).ok()) {
    // What is accepted at the depth limit can be written.
    SerializeOptions serialize;
    serialize.limits.max_depth = tight.limits.max_depth;
    std::string bytes;
    Must(request.SerializeToString(&bytes, serialize));
  }
  const absl::Status status = parse(options);
  // One pass gives the same bytes, and the same errors.
  const auto compare = [&](std::string_view binary) {
    std::string expected;
    Must(request.SerializeToString(&expected));
    CheckEqual(binary, expected);
  };
  CheckEqual(
      internal::EncodeRequest(*match, type, input, options, reading, compare)
          .ToString(),
      status.ToString());
  if (!CheckParsed(status, request)) return CheckRefusal(status, table.pool());
  // Neither the query nor the body overrides the path.
  for (const PathVariable& variable : match->variables()) {
    if (variable.field_path != "name") continue;
    CheckEqual(ValueOf(request.Get<std::string_view>("name")), variable.value);
  }
  CheckBinaryRoundTrip(request);
  HttpContent content;
  if (match->route().PrintResponse(request, &content).ok()) {
    Check(content.content_type.find_first_of("\r\n") == std::string::npos);
  }
}

void Run(std::string_view input) {
  static const auto* const fixed = new auto(ValueOf(Table(kFixedRule)));
  const std::string_view path = TakeUntil('\n', &input);
  // Loading a schema is slow, so few mutants should do it.
  if (path.substr(0, 2) != "/t") return Serve(**fixed, input);
  const auto table = Table(
      internal::Cat("get: \"", absl::CEscape(internal::ToAbsl(path)), "\""));
  table.ok() ? Serve(**table, input) : CheckError(table.status());
}

std::vector<std::string> Seeds() {
  return {
      "\nGET\n/v1/a%20b?id=-1&tags=a+b&tags=%C3%A9&labels[1]=ONE&name=x",
      "\nGET\n/v1/a/x/b/c%2Fd/e:verb?next.next.ratio=1e3&data=-_8&count=7",
      "\nGET\n/v1/n?time=2024-01-01T00:00:00Z&mask=aB,c&byName[k].flag=true",
      "\nPOST\n/v1/n/7\n{\"name\": \"m\", \"flag\": true, \"extra\": {}}",
      "\nPUT\n/v1/a/b?value=1\n{\"name\": \"m\", \"many\": [{}]}",
      "\nPATCH\n/v1/x/true\n[{\"id\": 1}]",
      "\nPATCH\n/v2?extra={}&$a\n{\"next\": {\"id\": 1}, \"tags\": []}",
      "\nPATCH\n/v2\nnext.id=10",
      "\nPOST\n/v2/a?$b\n{\"name\": \"m\", \"tags\": [\"t\"]}",
      "\nPUT\n/v2/a/b/c\n{\"id\": 1, \"value\": [null]}",
      "\nDELETE\n/?raw.contentType=text/plain&raw.data=YQ",
      "\nHEAD\n/raw/2024-01-01T00:00:00Z\nany bytes",
      "\nPOST\n/S/Plain\n{}",
      "/t/{name=a/*}/{next.id}/**:go\nGET\n/t/a/b/1/c/d:go",
  };
}

}  // namespace

const Target targets::routes = {Run, Seeds};

}  // namespace dynpb::fuzz
