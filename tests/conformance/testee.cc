// Answers the official conformance runner, which starts this program:
//
//   export DYNPB_CONFORMANCE_PROTOS=<the folder of the suite's schemas>
//   conformance_test_runner --enforce_recommended --maximum_edition 2024 PATH
//
// Each request on standard input, and each response on standard output, follows
// its size in four little-endian bytes.

#include <cstdint>
#include <cstdlib>
#include <filesystem>
#include <iostream>
#include <memory>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "dynpb/descriptor.h"
#include "dynpb/dynamic_message.h"
#include "dynpb/json.h"
#include "dynpb/load_schema.h"
#include "dynpb/text_format.h"

namespace {

using dynpb::DynamicMessage;
using dynpb::MessageView;

// The field of a `ConformanceResponse` to set, and its value.
struct Answer {
  std::string_view field;
  std::string value;
};

// Loads every `.proto` file below `folder`.
absl::StatusOr<std::shared_ptr<const dynpb::DescriptorPool>> LoadSuite(
    const std::string& folder) {
  std::vector<std::string> files;
  std::error_code error;
  for (const auto& entry :
       std::filesystem::recursive_directory_iterator(folder, error)) {
    if (entry.path().extension() != ".proto") continue;
    files.push_back(entry.path().lexically_relative(folder).string());
  }
  if (error) return absl::NotFoundError(folder + ": " + error.message());
  dynpb::LoadOptions options;
  options.import_paths = {folder};
  options.allow_unstable_edition = true;
  return dynpb::LoadSchema(files, options);
}

std::string_view StringOf(MessageView request, std::string_view field) {
  return request.Get<std::string_view>(field).value();
}

std::string_view EnumNameOf(MessageView request, std::string_view field) {
  const dynpb::EnumValueDescriptor* value =
      request.descriptor().FindField(field)->enum_type()->FindValue(
          request.Get<int32_t>(field).value());
  return value == nullptr ? "" : value->name();
}

dynpb::JsonParseOptions JsonOptionsOf(MessageView request) {
  dynpb::JsonParseOptions options;
  options.ignore_unknown_fields = options.ignore_unknown_enum_values =
      EnumNameOf(request, "test_category") ==
      "JSON_IGNORE_UNKNOWN_PARSING_TEST";
  return options;
}

absl::Status Parse(MessageView request, DynamicMessage* message) {
  if (request.Has("json_payload").value()) {
    return ParseJson(StringOf(request, "json_payload"), message,
                     JsonOptionsOf(request));
  }
  if (request.Has("text_payload").value()) {
    return ParseText(StringOf(request, "text_payload"), message);
  }
  return message->ParseFromString(StringOf(request, "protobuf_payload"));
}

Answer Write(MessageView request, DynamicMessage& message) {
  const std::string_view format =
      EnumNameOf(request, "requested_output_format");
  std::string out;
  const auto answer = [&](std::string_view field, const absl::Status& status) {
    return status.ok() ? Answer{field, std::move(out)}
                       : Answer{"serialize_error", status.ToString()};
  };
  if (format == "PROTOBUF") {
    return answer("protobuf_payload", message.SerializeToString(&out));
  }
  if (format == "JSON") return answer("json_payload", PrintJson(message, &out));
  if (format == "TEXT_FORMAT") {
    if (!request.Get<bool>("print_unknown_fields").value()) {
      message.DiscardUnknownFields();
    }
    return answer("text_payload", PrintText(message, &out));
  }
  return {"runtime_error", "unknown output format"};
}

// Whether a `JsonTranscoder` gives the bytes or the error that the way through
// a message does, for the request's payload and for the message as it is
// written. `parsed` says how the payload became `message`.
bool TranscoderAgrees(MessageView request, const absl::Status& parsed,
                      MessageView message) {
  dynpb::JsonTranscoder transcoder(message.descriptor());
  std::string binary;
  std::string json;
  const absl::Status serialized =
      parsed.ok() ? message.SerializeToString(&binary) : parsed;
  const absl::Status printed = parsed.ok() ? PrintJson(message, &json) : parsed;
  const auto gives_json = [&](std::string_view input) {
    std::string out;
    return transcoder.BinaryToJson(input, &out) == printed && out == json;
  };
  if (request.Has("protobuf_payload").value() &&
      !gives_json(StringOf(request, "protobuf_payload"))) {
    return false;
  }
  if (request.Has("json_payload").value()) {
    std::string out;
    const absl::Status status = transcoder.JsonToBinary(
        StringOf(request, "json_payload"), &out, JsonOptionsOf(request));
    if (status != serialized || out != binary) return false;
  }
  return !serialized.ok() || gives_json(binary);
}

Answer Serve(MessageView request) {
  const dynpb::MessageDescriptor* type =
      request.descriptor().file().pool().FindMessage(
          StringOf(request, "message_type"));
  if (type == nullptr) return {"runtime_error", "unknown message type"};
  DynamicMessage message(*type);
  const absl::Status parsed = Parse(request, &message);
  if (!TranscoderAgrees(request, parsed, message)) {
    return {"runtime_error", "the transcoder disagrees"};
  }
  if (!parsed.ok()) return {"parse_error", parsed.ToString()};
  return Write(request, message);
}

bool ReadFrame(std::string* bytes) {
  uint32_t size = 0;
  if (!std::cin.read(reinterpret_cast<char*>(&size), sizeof(size)))
    return false;
  bytes->resize(size);
  return !std::cin.read(bytes->data(), size).fail();
}

void WriteFrame(const std::string& bytes) {
  const auto size = static_cast<uint32_t>(bytes.size());
  std::cout.write(reinterpret_cast<const char*>(&size), sizeof(size));
  std::cout << bytes << std::flush;
}

absl::Status Run() {
  const char* folder = std::getenv("DYNPB_CONFORMANCE_PROTOS");
  if (folder == nullptr) {
    return absl::InvalidArgumentError("DYNPB_CONFORMANCE_PROTOS is not set");
  }
  const auto pool = LoadSuite(folder);
  if (!pool.ok()) return pool.status();
  const auto* request_type =
      (*pool)->FindMessage("conformance.ConformanceRequest");
  const auto* response_type =
      (*pool)->FindMessage("conformance.ConformanceResponse");
  if (request_type == nullptr || response_type == nullptr) {
    return absl::NotFoundError("the folder lacks conformance.proto");
  }
  DynamicMessage request(*request_type);
  absl::Status status;
  for (std::string bytes; ReadFrame(&bytes); WriteFrame(bytes)) {
    status = request.ParseFromString(bytes);
    if (!status.ok()) break;
    const Answer answer = Serve(request);
    DynamicMessage response(*response_type);
    status = response.Set(answer.field, answer.value);
    status.Update(response.SerializeToString(&bytes));
    if (!status.ok()) break;
  }
  return status;
}

}  // namespace

int main() {
  const absl::Status status = Run();
  if (!status.ok()) std::cerr << status.message() << "\n";
  return status.ok() ? EXIT_SUCCESS : EXIT_FAILURE;
}
