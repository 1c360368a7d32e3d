// Builds route tables for the real APIs in googleapis.

#include <cstdlib>
#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "absl/algorithm/container.h"
#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "dynpb/http_routes.h"
#include "dynpb/load_schema.h"
#include "gtest/gtest.h"
#include "tests/support/status.h"

namespace dynpb::test {
namespace {

namespace fs = std::filesystem;

std::vector<std::string> ProtoFiles(const fs::path& root) {
  std::vector<std::string> files;
  for (const auto& entry : fs::recursive_directory_iterator(root)) {
    const std::string file = entry.path().lexically_relative(root);
    // That folder has no services, and test files that don't compile together.
    if (absl::StartsWith(file, "google/protobuf/")) continue;
    if (absl::EndsWith(file, ".proto")) files.push_back(file);
  }
  absl::c_sort(files);
  return files;
}

// A path that the route's template matches.
std::string SamplePath(const Route& route) {
  std::string path(route.path_template());
  for (size_t open = 0; (open = path.find('{')) != std::string::npos;) {
    const size_t end = path.find_first_of("=}", open);
    path.replace(open, end + 1 - open, path[end] == '}' ? "*" : "");
  }
  return absl::StrReplaceAll(path, {{"}", ""}, {"**", "1/1"}, {"*", "1"}});
}

TEST(GoogleApis, EveryServiceHasARouteTable) {
  const char* references = std::getenv("DYNPB_REFERENCES");
  if (references == nullptr) GTEST_SKIP() << "DYNPB_REFERENCES is not set";
  const fs::path root = fs::path(references) / "googleapis";
  LoadOptions options;
  options.import_paths = {root};
  ASSERT_OK_AND_ASSIGN(const auto pool, LoadSchema(ProtoFiles(root), options));

  size_t services = 0;
  size_t routes = 0;
  for (const FileDescriptor* file : pool->files()) {
    for (const ServiceDescriptor& service : file->services()) {
      const auto table =
          RouteTable::Create(*pool, {std::string(service.full_name())});
      EXPECT_OK(table);
      if (!table.ok()) continue;
      ++services;
      routes += (*table)->routes().size();
      for (const Route& route : (*table)->routes()) {
        EXPECT_OK((*table)->Match(route.http_method(), SamplePath(route)));
      }
    }
  }
  EXPECT_GT(services, 1000U);
  RecordProperty("services", std::to_string(services));
  RecordProperty("routes", std::to_string(routes));

  ASSERT_OK_AND_ASSIGN(
      const auto storage,
      RouteTable::Create(*pool,
                         {"google.cloud.bigquery.storage.v1.BigQueryWrite"}));
  ASSERT_FALSE(storage->conflicts().empty());
  const RouteConflict conflict = storage->conflicts()[0];
  EXPECT_EQ(ValueOf(storage->Match(conflict.loser.http_method(),
                                   SamplePath(conflict.loser)))
                .route()
                .grpc_path(),
            conflict.winner.grpc_path());

  ASSERT_OK_AND_ASSIGN(
      const auto firestore,
      RouteTable::Create(*pool, {"google.firestore.v1.Firestore"}));
  EXPECT_TRUE(absl::c_any_of(firestore->conflicts(), [](RouteConflict found) {
    return found.loser.method().name() == "GetDocument" &&
           found.winner.method().name() == "ListDocuments";
  }));
}

}  // namespace
}  // namespace dynpb::test
