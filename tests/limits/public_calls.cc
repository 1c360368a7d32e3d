#include "tests/limits/public_calls.h"

#include "absl/hash/hash.h"
#include "dynpb/any.h"
#include "dynpb/compare.h"
#include "dynpb/diff.h"
#include "dynpb/gateway.h"
#include "dynpb/text_format.h"
#include "src/base/status.h"
#include "tests/limits/formats.h"
#include "tests/support/literals.h"
#include "tests/support/must.h"

namespace dynpb::test {

const std::string_view kCallsSchema = R"(
  edition = "2023";
  import "google/protobuf/any.proto";
  import "google/protobuf/struct.proto";
  message M {
    M child = 1;
    repeated M children = 2;
    map<string, M> by_name = 3;
    google.protobuf.Any any = 4;
    google.protobuf.Value value = 5;
    string token = 6 [debug_redact = true];
    string note = 7;
    bytes blob = 8;
    repeated string tags = 9;
    repeated sint64 packed = 10;
    repeated int64 unpacked = 11 [features.repeated_field_encoding = EXPANDED];
    map<int32, string> by_number = 12;
    M group = 13 [features.message_encoding = DELIMITED];
    repeated google.protobuf.Any anys = 14;
    extensions 100 to max;
  }
  extend M { M more = 100; }
  service S { rpc Echo(M) returns (M); })";

namespace {

template <typename Options>
Options OptionsOf(const Session& session) {
  auto options = With<Options>(session.limits);
  options.find_any_type = session.find_any_type;
  return options;
}

Limits Roomy() {
  Limits limits;
  limits.max_memory_bytes = SIZE_MAX;
  return limits;
}

absl::Status Scrub(const Input& in, Session& s) {
  s.message = in.message;
  return s.secrets.Drop(&s.message, With<SelectionOptions>(s.limits));
}

absl::Status PackAndUnpack(const Input& in, Session& s) {
  DynamicMessage any(*in.message.descriptor().FindField("any")->message_type());
  DYNPB_RETURN_IF_ERROR(PackAny(in.message, &any));
  return UnpackAnyTo(any, &s.message);
}

// A REST call whose back end echoes the request, with scrubbing.
absl::Status Echo(const Input& in, Session& s) {
  GatewayOptions options;
  options.parse = OptionsOf<JsonParseOptions>(s);
  options.print = OptionsOf<JsonPrintOptions>(s);
  options.scrub_option = "debug_redact";
  const auto gateway =
      Gateway::Create(in.message.descriptor().file().pool(), {"S"}, options);
  DYNPB_RETURN_IF_ERROR(gateway.status());
  Call call = (*gateway)->Start("POST", "/S/Echo",
                                {{"content-type", "application/json"}});
  call.OnRequestData(in.json);
  call.OnRequestEnd();
  const std::string frames(call.request_data());
  call.OnResponseHeaders(200, {{"content-type", "application/grpc"}});
  call.OnResponseData(frames);
  call.OnResponseEnd({{"grpc-status", "0"}});
  if (call.status().ok()) s.out = std::string(call.response_data());
  return call.status();
}

absl::Status CompareAndHash(const Input& in, Session& s) {
  const DynamicMessage copy = in.message;
  const auto same = Equals(in.message, copy, OptionsOf<CompareOptions>(s));
  DYNPB_RETURN_IF_ERROR(same.status());
  const auto differences = Diff(in.message, copy, OptionsOf<DiffOptions>(s));
  DYNPB_RETURN_IF_ERROR(differences.status());
  const absl::Hash<MessageView> hash;
  return *same && differences->empty() && hash(in.message) == hash(copy)
             ? absl::OkStatus()
             : absl::UnknownError("a copy differs");
}

constexpr PublicCall kCalls[] = {
    {"ParseFromString", Effect::kParses,
     [](const Input& in, Session& s) {
       return s.message.ParseFromString(in.binary,
                                        With<ParseOptions>(s.limits));
     }},
    {"ParseFromCord", Effect::kParses,
     [](const Input& in, Session& s) {
       return s.message.ParseFromCord(in.cord, With<ParseOptions>(s.limits));
     }},
    {"ParseJson", Effect::kParses,
     [](const Input& in, Session& s) {
       return ParseJson(in.json, &s.message, OptionsOf<JsonParseOptions>(s));
     }},
    {"ParseText", Effect::kParses,
     [](const Input& in, Session& s) {
       return ParseText(in.text, &s.message, OptionsOf<TextParseOptions>(s));
     }},
    {"Extract", Effect::kParses,
     [](const Input& in, Session& s) {
       return s.paths.Extract(in.binary, &s.message,
                              With<SelectionOptions>(s.limits));
     }},
    {"MergeFromString", Effect::kMerges,
     [](const Input& in, Session& s) {
       return s.message.MergeFromString(in.binary,
                                        With<ParseOptions>(s.limits));
     }},
    {"MergeFromCord", Effect::kMerges,
     [](const Input& in, Session& s) {
       return s.message.MergeFromCord(in.cord, With<ParseOptions>(s.limits));
     }},
    {"BinaryToJson", Effect::kConverts,
     [](const Input& in, Session& s) {
       return s.transcoder.BinaryToJson(in.binary, &s.out,
                                        OptionsOf<JsonPrintOptions>(s));
     }},
    {"BinaryToJson, sorted and indented", Effect::kConverts,
     [](const Input& in, Session& s) {
       auto options = OptionsOf<JsonPrintOptions>(s);
       options.deterministic = true;
       options.indent = 1;
       return s.transcoder.BinaryToJson(in.binary, &s.out, options);
     }},
    {"JsonToBinary", Effect::kConverts,
     [](const Input& in, Session& s) {
       return s.transcoder.JsonToBinary(in.json, &s.out,
                                        OptionsOf<JsonParseOptions>(s));
     }},
    {"Drop from bytes", Effect::kConverts,
     [](const Input& in, Session& s) {
       return s.secrets.Drop(in.binary, &s.out,
                             With<SelectionOptions>(s.limits));
     }},
    {"Keep from bytes", Effect::kConverts,
     [](const Input& in, Session& s) {
       return s.paths.Keep(in.binary, &s.out, With<SelectionOptions>(s.limits));
     }},
    {"SerializeToString", Effect::kPrints,
     [](const Input& in, Session& s) {
       auto options = With<SerializeOptions>(s.limits);
       options.deterministic = true;
       return in.message.SerializeToString(&s.out, options);
     }},
    {"PrintJson", Effect::kPrints,
     [](const Input& in, Session& s) {
       return PrintJson(in.message, &s.out, OptionsOf<JsonPrintOptions>(s));
     }},
    {"PrintText", Effect::kPrints,
     [](const Input& in, Session& s) {
       auto options = OptionsOf<TextPrintOptions>(s);
       options.expand_any = options.single_line = true;
       return PrintText(in.message, &s.out, options);
     }},
    {"DebugString", Effect::kPrints,
     [](const Input& in, Session& s) {
       s.out = in.message.DebugString();
       return absl::OkStatus();
     }},
    {"ByteSize", Effect::kPrints,
     [](const Input& in, Session& s) {
       s.out = std::to_string(in.message.ByteSize());
       return absl::OkStatus();
     }},
    {"Call", Effect::kPrints, Echo},
    {"Equals, Diff and absl::Hash", Effect::kPrints, CompareAndHash},
    {"CopyFrom and Compact", Effect::kEdits,
     [](const Input& in, Session& s) {
       DYNPB_RETURN_IF_ERROR(s.message.CopyFrom(in.message));
       s.message.Compact();
       return absl::OkStatus();
     }},
    {"MergeFrom and ==", Effect::kEdits,
     [](const Input& in, Session& s) {
       s.message.Clear();
       DYNPB_RETURN_IF_ERROR(s.message.MergeFrom(in.message));
       s.message.DiscardUnknownFields();
       return s.message == in.message ? absl::OkStatus()
                                      : absl::UnknownError("");
     }},
    {"Drop", Effect::kEdits, Scrub},
    {"Keep", Effect::kEdits,
     [](const Input& in, Session& s) {
       s.message = in.message;
       return s.paths.Keep(&s.message);
     }},
    {"FieldMask::Merge", Effect::kEdits,
     [](const Input& in, Session& s) {
       s.message.Clear();
       return s.mask.Merge(in.message, &s.message);
     }},
    {"PackAny and UnpackAnyTo", Effect::kEdits, PackAndUnpack},
};

}  // namespace

Input::Input(const MessageDescriptor& type, std::string_view source)
    : message(type), text(source) {
  Must(kText.parse(text, &message, Roomy()));
  Must(kBinary.print(message, &binary, Roomy()));
  Must(kJson.print(message, &json, Roomy()));
  // In two parts, so that it is not flat.
  const size_t half = binary.size() / 2;
  cord.Append(absl::Cord(absl::ClippedSubstr(binary, 0, half)));
  cord.Append(absl::Cord(absl::ClippedSubstr(binary, half)));
}

Session::Session(const MessageDescriptor& type)
    : transcoder(type),
      secrets(ValueOf(FieldSelection::FromOption(type, "debug_redact"))),
      paths(ValueOf(FieldSelection::FromPaths(
          type, {"child", "children.note", "by_name", "any", "note", "blob",
                 "tags", "packed", "unpacked"}))),
      mask(ValueOf(FieldMask::FromPaths(
          type, {"child.child", "children", "by_name", "note", "tags"}))),
      message(type) {}

std::string Session::Results() const { return out + ToBytes(message); }

absl::Span<const PublicCall> PublicCalls() { return kCalls; }

}  // namespace dynpb::test
