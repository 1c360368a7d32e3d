#include "reflection.h"

#include <cstddef>
#include <cstdint>
#include <memory>
#include <set>
#include <string_view>
#include <utility>

#include "absl/strings/match.h"
#include "dynpb/dynamic_message.h"
#include "dynpb/load_schema.h"
#include "dynpb/wire.h"

namespace gateway {
namespace {

using dynpb::DynamicMessage;
using dynpb::ListView;
using dynpb::MessageView;

// The parts of the protocol that are used here. Since the schema is fixed, a
// `Get` with one of these names cannot fail.
constexpr char kProtocol[] = R"(
  syntax = "proto2";
  message Request {
    optional string file_by_filename = 3;
    optional string file_containing_symbol = 4;
    optional string list_services = 7;
  }
  message Response {
    message Files { repeated bytes files = 1; }
    message Services { repeated Named services = 1; }
    message Error { optional int32 code = 1; optional string message = 2; }
    optional Files files = 4;
    optional Services services = 6;
    optional Error error = 7;
  }
  // A service, or the head of a FileDescriptorProto.
  message Named { optional string name = 1; repeated string imports = 3; }
)";

// Ends the load from a backend that keeps naming new files.
constexpr size_t kMaxFiles = 10'000;

class ReflectionClient {
 public:
  ReflectionClient(const Backend& backend,
                   const dynpb::DescriptorPool& protocol,
                   const std::string& version)
      : backend_(backend),
        protocol_(protocol),
        grpc_path_("/grpc.reflection." + version +
                   ".ServerReflection/ServerReflectionInfo") {}

  absl::StatusOr<ReflectedSchema> Run() && {
    if (absl::Status s = ListServices(); !s.ok()) return s;
    for (const std::string& service : schema_.services) {
      absl::Status status = Fetch("file_containing_symbol", service);
      if (!status.ok()) return status;
    }
    // Most servers have sent the imports along. One that a server doesn't have
    // may be built into dynpb, and otherwise the load will name it.
    while (!imports_.empty()) {
      const std::string name = imports_.extract(imports_.begin()).value();
      if (files_.count(name) != 0) continue;
      absl::Status status = Fetch("file_by_filename", name);
      if (!status.ok() && !absl::IsNotFound(status)) return status;
    }
    return std::move(schema_);
  }

 private:
  absl::StatusOr<DynamicMessage> Ask(std::string_view question,
                                     std::string_view subject) const {
    DynamicMessage request(*protocol_.FindMessage("Request"));
    DynamicMessage response(*protocol_.FindMessage("Response"));
    std::string bytes;
    absl::Status status = request.Set(question, subject);
    if (status.ok()) status = request.SerializeToString(&bytes);
    if (status.ok()) {
      status = Call(backend_, grpc_path_, bytes).ReadUnary(&bytes).status;
    }
    if (status.ok()) status = response.ParseFromString(bytes);
    if (!status.ok()) return status;

    const MessageView error = *response.Get<MessageView>("error");
    const int32_t code = *error.Get<int32_t>("code");
    if (code == 0) return response;
    return absl::Status(static_cast<absl::StatusCode>(code),
                        *error.Get<std::string>("message"));
  }

  absl::Status ListServices() {
    const absl::StatusOr<DynamicMessage> response = Ask("list_services", "*");
    if (!response.ok()) return response.status();
    const ListView services =
        *response->Get<MessageView>("services")->Get<ListView>("services");
    for (const dynpb::Value service : services) {
      std::string name = *service.As<MessageView>()->Get<std::string>("name");
      if (absl::StartsWith(name, "grpc.reflection.")) continue;
      schema_.services.push_back(std::move(name));
    }
    return absl::OkStatus();
  }

  absl::Status Fetch(std::string_view question, std::string_view subject) {
    const absl::StatusOr<DynamicMessage> response = Ask(question, subject);
    if (!response.ok()) return response.status();
    const ListView files =
        *response->Get<MessageView>("files")->Get<ListView>("files");
    for (const dynpb::Value file : files) {
      absl::Status status = AddFile(*file.As<std::string_view>());
      if (!status.ok()) return status;
    }
    return absl::OkStatus();
  }

  absl::Status AddFile(std::string_view bytes) {
    DynamicMessage file(*protocol_.FindMessage("Named"));
    if (absl::Status s = file.ParseFromString(bytes); !s.ok()) return s;
    if (!files_.insert(*file.Get<std::string>("name")).second) {
      return absl::OkStatus();
    }
    if (files_.size() > kMaxFiles) {
      return absl::ResourceExhaustedError("the schema has too many files");
    }
    const ListView imports = *file.Get<ListView>("imports");
    for (const dynpb::Value import : imports) {
      imports_.insert(*import.As<std::string>());
    }
    // A descriptor set is its files, each as field 1.
    dynpb::RecordWriter writer(&schema_.descriptor_set);
    writer.Bytes(1, bytes);
    return writer.status();
  }

  const Backend& backend_;
  const dynpb::DescriptorPool& protocol_;
  std::string grpc_path_;
  ReflectedSchema schema_;
  std::set<std::string> files_;    // Those in the set so far.
  std::set<std::string> imports_;  // Those yet to be looked at.
};

}  // namespace

absl::StatusOr<ReflectedSchema> Reflect(const Backend& backend) {
  const absl::StatusOr<std::shared_ptr<const dynpb::DescriptorPool>> protocol =
      dynpb::LoadSchemaFromMemory({{"reflection.proto", kProtocol}});
  if (!protocol.ok()) return protocol.status();
  absl::StatusOr<ReflectedSchema> schema =
      ReflectionClient(backend, **protocol, "v1").Run();
  if (!absl::IsUnimplemented(schema.status())) return schema;
  return ReflectionClient(backend, **protocol, "v1alpha").Run();
}

}  // namespace gateway
