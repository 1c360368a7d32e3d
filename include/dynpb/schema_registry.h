// Holds the schema in force, and replaces it while requests run.
//
//   dynpb::SchemaRegistry<> registry;
//
//   // At the start, and whenever the files change:
//   absl::Status status =
//       registry.Reload([] { return dynpb::LoadSchema({"shop.proto"}); });
//
//   // Once for each request:
//   std::shared_ptr<const dynpb::DescriptorPool> pool = registry.Current();
//
// `Schema` may also be anything that is built from a pool and must change along
// with it: a `RouteTable`, or a struct of your own with field selections.
//
// Any number of threads may call at once.

#ifndef DYNPB_SCHEMA_REGISTRY_H_
#define DYNPB_SCHEMA_REGISTRY_H_

#include <memory>
#include <mutex>
#include <utility>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "dynpb/descriptor.h"

namespace dynpb {

template <typename Schema = DescriptorPool>
class SchemaRegistry {
 public:
  // The schema in force, or null before the first successful `Reload`. It never
  // waits for a load. A replaced schema is freed when its last user lets go.
  std::shared_ptr<const Schema> Current() const {
    const std::scoped_lock lock(current_mutex_);
    return current_;
  }

  // Calls `load` on this thread and puts its result in force. An error, or a
  // null result, is returned, and the old schema stays.
  //
  // Reloads take turns, so a slow load never overwrites a later one. `load` may
  // call `Current`, but not `Reload`.
  absl::Status Reload(
      absl::FunctionRef<absl::StatusOr<std::shared_ptr<const Schema>>()> load) {
    const std::scoped_lock turn(reload_mutex_);
    absl::StatusOr<std::shared_ptr<const Schema>> loaded = load();
    if (!loaded.ok()) return std::move(loaded).status();
    if (*loaded == nullptr) {
      return absl::InvalidArgumentError("the loaded schema is null");
    }
    // The old schema leaves in `loaded`, which outlives this lock: no reader
    // waits for it to be freed.
    const std::scoped_lock lock(current_mutex_);
    current_.swap(*loaded);
    return absl::OkStatus();
  }

 private:
  std::mutex reload_mutex_;
  mutable std::mutex current_mutex_;  // Held only to copy or swap the pointer.
  std::shared_ptr<const Schema> current_;
};

}  // namespace dynpb

#endif  // DYNPB_SCHEMA_REGISTRY_H_
