#include "dynpb/reflection_client.h"

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "dynpb/descriptor_set.h"
#include "dynpb/wire.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "tests/support/literals.h"
#include "tests/support/status.h"

namespace dynpb::test {
namespace {

using internal::Cat;
using testing::ElementsAre;
using Code = absl::StatusCode;

Record FirstRecord(std::string_view bytes) {
  Record record;
  RecordReader reader(bytes);
  EXPECT_TRUE(reader.Next(&record));
  return record;
}

std::string Field(int number, std::string_view payload) {
  std::string bytes;
  RecordWriter(&bytes).Bytes(number, payload);
  return bytes;
}

// Sends one file at a time, and lacks those of google/.
class Server {
 public:
  std::string Answer(std::string_view request) {
    const Record question = FirstRecord(request);
    const std::string_view subject = question.payload;
    switch (question.number) {
      case 3:
        return File(subject.find("google/") == 0 ? nullptr
                                                 : pool_->FindFile(subject));
      case 4:
        return File(pool_->FindFileContainingSymbol(subject));
      case 5:
        return File(&Extensions(FirstRecord(subject).payload)[0]->file());
      case 6:
        return lists_extensions ? Numbers(subject) : Wire("7: {1: 12}");
      default:
        return Wire(R"(6: {1: {1: {"S"}} 1: {1: {"Gone"}} 1: {1: {"Other"}}
                       1: {1: {"grpc.reflection.v1.ServerReflection"}}})");
    }
  }

  absl::StatusOr<ReflectedSchema> Serve(ReflectionClient& client) {
    for (std::string request; client.NextRequest(&request);) {
      client.OnResponse(Answer(request));
    }
    EXPECT_FALSE(client.OnEnd(absl::OkStatus()));
    return client.schema();
  }

  absl::StatusOr<ReflectedSchema> Reflect(
      const std::vector<std::string>& services) {
    ReflectionClient client(services);
    return Serve(client);
  }

  bool lists_extensions = true;
  std::vector<std::string> sent_files;

 private:
  std::string File(const FileDescriptor* file) {
    if (file == nullptr) return Wire(R"(7: {1: 5 2: {"not found"}})");
    sent_files.emplace_back(file->name());
    DescriptorSetOptions alone;
    alone.include_imports = false;
    std::string set;
    Must(SerializeDescriptorSet({file}, &set, alone));
    return Field(4, set);
  }

  std::vector<const FieldDescriptor*> Extensions(std::string_view type) const {
    const auto fields = pool_->FindAllExtensions(*pool_->FindMessage(type));
    return {fields.begin(), fields.end()};
  }

  std::string Numbers(std::string_view type) const {
    std::string packed;
    for (const FieldDescriptor* field : Extensions(type)) {
      packed += static_cast<char>(field->number());
    }
    return Field(5, Field(2, packed));
  }

  std::shared_ptr<const DescriptorPool> pool_ = ValueOf(LoadSchemaFromMemory({
      {"s.proto", R"(import "m.proto"; import "google/protobuf/empty.proto";
         service S { rpc Get(google.protobuf.Empty) returns (M); })"},
      {"m.proto", R"(message M { extensions 1 to 9; }
         message Unused { extensions 1 to 9; })"},
      {"x.proto", R"(import "m.proto"; message X { extensions 1 to 9; }
         extend M { optional X x = 1; })"},
      {"y.proto", R"(import "x.proto"; extend X { optional bool y = 2; })"},
      {"unused.proto",
       R"(import "m.proto"; extend Unused { optional bool z = 3; })"},
      {"other.proto", "service Other {}"},
  }));
};

TEST(ReflectionClient, FetchesOnlyWhatTheServicesNeed) {
  Server server;
  ASSERT_OK_AND_ASSIGN(const ReflectedSchema schema, server.Reflect({"S"}));
  EXPECT_THAT(server.sent_files,
              ElementsAre("s.proto", "m.proto", "x.proto", "y.proto"));
  EXPECT_THAT(schema.services, ElementsAre("S"));
  EXPECT_NE(schema.pool->FindExtension("y"), nullptr);
}

TEST(ReflectionClient, NamesAServiceWithoutADescriptor) {
  Server server;
  server.lists_extensions = false;
  ASSERT_OK_AND_ASSIGN(const ReflectedSchema schema, server.Reflect({}));
  EXPECT_THAT(schema.services, ElementsAre("S", "Other"));
  EXPECT_THAT(schema.skipped_services, ElementsAre("Gone"));

  ASSERT_OK_AND_ASSIGN(const ReflectedSchema none, server.Reflect({"Gone"}));
  EXPECT_THAT(none.skipped_services, ElementsAre("Gone"));
}

TEST(ReflectionClient, FallsBackToV1AlphaOnce) {
  const absl::Status unimplemented = absl::UnimplementedError("");
  for (const bool has_v1alpha : {true, false}) {
    ReflectionClient client({"S"});
    std::string request;
    EXPECT_EQ(client.grpc_path().find("/grpc.reflection.v1."), 0U);
    EXPECT_TRUE(client.NextRequest(&request));
    EXPECT_FALSE(client.NextRequest(&request));
    EXPECT_TRUE(client.OnEnd(unimplemented));
    EXPECT_EQ(client.grpc_path().find("/grpc.reflection.v1alpha."), 0U);
    if (has_v1alpha) {
      EXPECT_OK(Server().Serve(client));
    } else {
      EXPECT_FALSE(client.OnEnd(unimplemented));
      EXPECT_TRUE(IsError(client.schema(), Code::kUnimplemented));
    }
  }
}

TEST(ReflectionClient, GivesUpOnABrokenServer) {
  std::string request;
  ReflectionClient garbled;
  ASSERT_TRUE(garbled.NextRequest(&request));
  garbled.OnResponse("\xFF");
  EXPECT_FALSE(garbled.NextRequest(&request));
  EXPECT_TRUE(IsInvalid(garbled.schema(), "server reflection"));

  ReflectionClient cut_short;
  EXPECT_FALSE(cut_short.OnEnd(absl::OkStatus()));
  EXPECT_TRUE(IsError(cut_short.schema(), Code::kUnavailable));

  LoadOptions options;
  options.limits.max_schema_file_bytes = 10'000;
  ReflectionClient endless({"S"}, options);
  for (int i = 0; i < 10'000 && endless.NextRequest(&request); ++i) {
    endless.OnResponse(
        Field(4, Field(1, Field(1, Cat(i)) + Field(3, Cat(i + 1)))));
  }
  EXPECT_TRUE(IsPastLimit(endless.schema(), "max_schema_file_bytes"));
}

}  // namespace
}  // namespace dynpb::test
