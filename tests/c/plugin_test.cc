#include <dlfcn.h>

#include <string>
#include <thread>

#include "gmock/gmock.h"
#include "gtest/gtest.h"

namespace dynpb {
namespace {

using ::testing::HasSubstr;

TEST(Plugin, WorksAfterDlopenAndMayBeClosedBeforeItsThreadEnds) {
  std::thread([] {
    for (int i = 0; i < 2; ++i) {
      void* plugin = dlopen(DYNPB_PLUGIN, RTLD_NOW | RTLD_LOCAL);
      ASSERT_NE(plugin, nullptr) << dlerror();
      const auto round_trip =
          reinterpret_cast<void (*)(std::string*)>(dlsym(plugin, "RoundTrip"));
      ASSERT_NE(round_trip, nullptr);

      std::string json = R"({"n": [1, 300]})";
      round_trip(&json);
      EXPECT_EQ(json, R"({"n":["1","300"]})");
      json = R"({"m": 1})";
      round_trip(&json);
      EXPECT_THAT(json, HasSubstr(R"(has no field "m")"));
      // The thread's buffers are freed later, by the plug-in's code.
      EXPECT_EQ(dlclose(plugin), 0);
    }
  }).join();
}

}  // namespace
}  // namespace dynpb
