// Works beside code that protoc has generated for libprotobuf.
//
//   #include "google/protobuf/descriptor.pb.h"  // For `LoadGeneratedSchema`.
//
//   auto pool = dynpb::LoadGeneratedSchema<shop::Order>().value();
//   dynpb::DynamicMessage order(*pool->FindMessage("shop.Order"));
//   absl::Status status = dynpb::FromGenerated(generated_order, &order);
//   status = dynpb::ToGenerated(order, &generated_order);
//
// All of it is templates, so dynpb neither includes nor links libprotobuf, and
// any version from 3.21 on will do. Both must be built with the same Abseil.
//
// Messages cross as wire bytes, so fields go by number, and those that one side
// lacks are its unknown fields. Lite messages and libprotobuf's own dynamic
// ones convert too.

#ifndef DYNPB_GENERATED_H_
#define DYNPB_GENERATED_H_

#include <memory>
#include <set>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "absl/cleanup/cleanup.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "dynpb/binary_options.h"
#include "dynpb/descriptor.h"
#include "dynpb/dynamic_message.h"
#include "dynpb/load_schema.h"
#include "dynpb/wire.h"

namespace dynpb {
namespace internal {

template <typename Generated>
absl::Status CheckSameName(const Generated& generated,
                           const MessageDescriptor& type) {
  const auto name = generated.GetTypeName();
  if (std::string_view(name.data(), name.size()) == type.full_name()) {
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError("cannot convert between " +
                                    std::string(type.full_name()) +
                                    " and the generated " + std::string(name));
}

// Names `FileDescriptorProto` without its header.
template <typename File, typename Proto>
Proto ParameterOf(void (File::*copy_to)(Proto*) const);

}  // namespace internal

// Each replaces `out`, or on failure leaves it empty. Types whose full names
// differ are `InvalidArgument`, and leave it unchanged. `alias_input` has no
// effect.
template <typename Generated>
absl::Status FromGenerated(const Generated& message, MessageRef out,
                           ParseOptions options = {}) {
  absl::Status status = internal::CheckSameName(message, out.descriptor());
  if (!status.ok()) return status;
  out.Clear();
  std::string bytes;
  if (!message.SerializePartialToString(&bytes)) {
    return absl::ResourceExhaustedError("libprotobuf cannot serialize this " +
                                        std::string{message.GetTypeName()});
  }
  options.alias_input = false;
  return out.ParseFromString(bytes, options);
}

template <typename Generated>
absl::Status ToGenerated(MessageView message, Generated* out,
                         const SerializeOptions& options = {}) {
  absl::Status status = internal::CheckSameName(*out, message.descriptor());
  if (!status.ok()) return status;
  absl::Cleanup clear = [out] { out->Clear(); };
  std::string bytes;
  status = message.SerializeToString(&bytes, options);
  if (!status.ok()) return status;
  if (!out->ParsePartialFromString(bytes) ||
      !(options.allow_partial || out->IsInitialized())) {
    return absl::InvalidArgumentError("libprotobuf refuses this " +
                                      std::string{out->GetTypeName()});
  }
  std::move(clear).Cancel();
  return absl::OkStatus();
}

// Loads `files`, each a `google::protobuf::FileDescriptor`, and all that they
// import. The pool refers to none of them.
template <typename File>
absl::StatusOr<std::shared_ptr<const DescriptorPool>> LoadGeneratedSchema(
    std::vector<const File*> files, const LoadOptions& options = {}) {
  constexpr int kFileInSet = 1;
  std::vector<SchemaFile> set = {{"generated descriptors", ""}};
  std::set<const File*> written;
  while (!files.empty()) {
    const File* file = files.back();
    files.pop_back();
    if (file == nullptr || !written.insert(file).second) continue;
    for (int i = 0; i < file->dependency_count(); ++i) {
      files.push_back(file->dependency(i));
    }
    decltype(internal::ParameterOf(&File::CopyTo)) proto;
    file->CopyTo(&proto);
    RecordWriter(&set[0].contents)
        .Bytes(kFileInSet, proto.SerializePartialAsString());
  }
  return LoadSchemaFromMemory(set, options);
}

// The same for the files that declare these generated messages.
template <typename... Generated>
absl::StatusOr<std::shared_ptr<const DescriptorPool>> LoadGeneratedSchema(
    const LoadOptions& options = {}) {
  using File = std::common_type_t<decltype(Generated::descriptor()->file())...>;
  return LoadGeneratedSchema(
      std::vector<File>{Generated::descriptor()->file()...}, options);
}

}  // namespace dynpb

#endif  // DYNPB_GENERATED_H_
