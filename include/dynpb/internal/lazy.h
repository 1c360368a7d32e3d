// Not part of the API. Tables that an immutable object builds on first use.

#ifndef DYNPB_INTERNAL_LAZY_H_
#define DYNPB_INTERNAL_LAZY_H_

#include <atomic>
#include <memory>

#include "absl/base/attributes.h"
#include "absl/base/optimization.h"

namespace dynpb::internal {

// The base of what a `Lazy` holds, so that a lower layer can own the tables of
// a higher one without knowing their type.
class LazyValue {
 public:
  LazyValue() = default;
  LazyValue(const LazyValue&) = delete;
  LazyValue& operator=(const LazyValue&) = delete;
  virtual ~LazyValue() = default;
};

// Holds one value, of the same type `T` at every call. Threads that race each
// build one, and all but the first discard theirs, so no reader ever waits.
class Lazy {
 public:
  Lazy() = default;
  Lazy(const Lazy&) = delete;
  Lazy& operator=(const Lazy&) = delete;
  ~Lazy() { delete value_.load(std::memory_order_acquire); }

  // Returns the value, which is made as `T(source)` if there is none yet.
  template <typename T, typename Source>
  const T& Get(const Source& source) const {
    const LazyValue* value = value_.load(std::memory_order_acquire);
    if (ABSL_PREDICT_FALSE(value == nullptr)) value = Build<T>(source);
    return static_cast<const T&>(*value);
  }

 private:
  template <typename T, typename Source>
  ABSL_ATTRIBUTE_NOINLINE const LazyValue* Build(const Source& source) const {
    auto built = std::make_unique<T>(source);
    const LazyValue* winner = nullptr;
    return value_.compare_exchange_strong(winner, built.get(),
                                          std::memory_order_acq_rel)
               ? built.release()
               : winner;
  }

  mutable std::atomic<const LazyValue*> value_{nullptr};
};

// Remembers where a `Lazy` keeps one descriptor's entry. It owns nothing, so a
// pool has no destructor to run for it. `T` is the same at every call.
class CachedPointer {
 public:
  // Null until it is set.
  template <typename T>
  const T* Get() const {
    return static_cast<const T*>(pointer_.load(std::memory_order_acquire));
  }
  void Set(const void* pointer) const {
    pointer_.store(pointer, std::memory_order_release);
  }

 private:
  mutable std::atomic<const void*> pointer_{nullptr};
};

}  // namespace dynpb::internal

#endif  // DYNPB_INTERNAL_LAZY_H_
