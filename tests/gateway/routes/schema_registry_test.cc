#include "dynpb/schema_registry.h"

#include <atomic>
#include <future>
#include <memory>
#include <string>
#include <thread>
#include <vector>

#include "dynpb/field_selection.h"
#include "dynpb/http_routes.h"
#include "dynpb/http_status.h"
#include "dynpb/load_schema.h"
#include "gtest/gtest.h"
#include "tests/support/status.h"

namespace dynpb::test {
namespace {

using Pool = std::shared_ptr<const DescriptorPool>;

absl::StatusOr<Pool> LoadWith(const std::string& more_fields) {
  return LoadSchemaFromMemory({{"m.proto", R"(
    syntax = "proto3";
    service S { rpc Call(M) returns (M); }
    message M { int32 id = 1; M next = 2; )" + more_fields +
                                               "}"}});
}

absl::StatusOr<Pool> LoadPlain() { return LoadWith(""); }

TEST(SchemaRegistry, IsEmptyUntilTheFirstLoad) {
  SchemaRegistry<> registry;
  EXPECT_EQ(registry.Current(), nullptr);
  ASSERT_OK(registry.Reload(LoadPlain));
  EXPECT_NE(registry.Current()->FindMessage("M"), nullptr);
}

TEST(SchemaRegistry, ABadSchemaLeavesTheOldOneServing) {
  SchemaRegistry<> registry;
  ASSERT_OK(registry.Reload(LoadPlain));
  const Pool old = registry.Current();
  EXPECT_TRUE(IsInvalid(registry.Reload([] { return LoadWith("Nope x = 3;"); }),
                        "Nope"));
  EXPECT_TRUE(IsInvalid(registry.Reload([] { return Pool(); }), "null"));
  EXPECT_EQ(registry.Current(), old);
}

TEST(SchemaRegistry, AnOldPoolIsFreedWithItsLastUser) {
  SchemaRegistry<> registry;
  ASSERT_OK(registry.Reload(LoadPlain));
  const std::weak_ptr<const DescriptorPool> old = registry.Current();
  {
    DynamicMessage request(*registry.Current()->FindMessage("M"));
    ASSERT_OK(registry.Reload([] { return LoadWith("int32 added = 3;"); }));
    EXPECT_OK(request.Set("id", 1));
    EXPECT_FALSE(request.Set("added", 1).ok());
    EXPECT_FALSE(old.expired());
  }
  EXPECT_TRUE(old.expired());
}

TEST(SchemaRegistryConcurrency, ReadersDoNotWaitForALoad) {
  SchemaRegistry<> registry;
  ASSERT_OK(registry.Reload(LoadPlain));
  const Pool old = registry.Current();
  ASSERT_OK(registry.Reload([&] {
    const auto read = [&] { return registry.Current(); };
    EXPECT_EQ(std::async(std::launch::async, read).get(), old);
    return LoadPlain();
  }));
  EXPECT_NE(registry.Current(), old);
}

TEST(SchemaRegistryConcurrency, ReloadsTakeTurns) {
  SchemaRegistry<int> registry;
  ASSERT_OK(registry.Reload([] { return std::make_shared<const int>(0); }));
  const auto next = [&] {
    return std::make_shared<const int>(*registry.Current() + 1);
  };
  std::vector<std::thread> threads(4);
  for (std::thread& thread : threads) {
    thread = std::thread([&] {
      for (int i = 0; i < 250; ++i) EXPECT_OK(registry.Reload(next));
    });
  }
  for (std::thread& thread : threads) thread.join();
  EXPECT_EQ(*registry.Current(), 1000);
}

struct Bundle {
  std::shared_ptr<const RouteTable> routes;
  FieldSelection selection;
};

std::shared_ptr<const Bundle> LoadBundle(int version) {
  const Pool pool =
      ValueOf(LoadWith("int32 v" + std::to_string(version) + " = 3;"));
  return std::make_shared<const Bundle>(Bundle{
      ValueOf(RouteTable::Create(*pool, {"S"})),
      ValueOf(FieldSelection::FromPaths(*pool->FindMessage("M"), {"id"}))});
}

// The body of the response of a method that echoes the selected fields.
std::string Serve(const Bundle& bundle) {
  const RouteMatch match = ValueOf(bundle.routes->Match("POST", "/S/Call"));
  DynamicMessage message(match.route().method().input_type());
  Must(match.ParseRequest("", R"({"id": 7, "next": {"id": 8}})", &message));
  std::string bytes;
  Must(message.SerializeToString(&bytes));
  Must(bundle.selection.Extract(bytes, &message));
  HttpContent content;
  Must(match.route().PrintResponse(message, &content));
  return content.body;
}

TEST(SchemaRegistryConcurrency, RequestsRunThroughReloads) {
  SchemaRegistry<Bundle> registry;
  ASSERT_OK(registry.Reload([] { return LoadBundle(0); }));
  std::atomic<bool> reloading = true;
  std::vector<std::thread> readers(3);
  for (std::thread& reader : readers) {
    reader = std::thread([&] {
      do {
        ASSERT_EQ(Serve(*registry.Current()), R"({"id":7})");
      } while (reloading);
    });
  }
  std::vector<std::weak_ptr<const DescriptorPool>> replaced;
  for (int version = 1; version <= 50; ++version) {
    replaced.push_back(registry.Current()->routes->pool().weak_from_this());
    EXPECT_OK(registry.Reload([&] { return LoadBundle(version); }));
  }
  reloading = false;
  for (std::thread& reader : readers) reader.join();
  for (const auto& pool : replaced) EXPECT_TRUE(pool.expired());
}

// A pool builds its tables on first use, which here is on every thread at once.
TEST(PoolConcurrency, ThreadsShareAFreshPool) {
  for (int round = 0; round < 20; ++round) {
    const Pool pool = ValueOf(LoadWith("int32 pin = 3 [debug_redact = true];"));
    std::vector<std::thread> threads(4);
    for (std::thread& thread : threads) {
      thread = std::thread([&pool] {
        const Bundle bundle = {ValueOf(RouteTable::Create(*pool, {"S"})),
                               ValueOf(FieldSelection::FromOption(
                                   *pool->FindMessage("M"), "debug_redact"))};
        EXPECT_EQ(Serve(bundle), R"({"next":{}})");
        EXPECT_EQ(HttpErrorBody(absl::AbortedError("")), R"({"code":10})");
      });
    }
    for (std::thread& thread : threads) thread.join();
  }
}

}  // namespace
}  // namespace dynpb::test
