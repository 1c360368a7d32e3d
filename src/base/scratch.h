// Working memory that each thread keeps from one call to the next.

#ifndef DYNPB_SRC_BASE_SCRATCH_H_
#define DYNPB_SRC_BASE_SCRATCH_H_

#include <cstddef>
#include <exception>
#include <utility>

namespace dynpb::internal {

// Borrows the thread's `T` for a scope. A call that starts meanwhile, from a
// callback, gets one of its own. One that an exception has passed is not kept,
// so no later call sees what it holds.
template <typename T>
class Scratch {
 public:
  Scratch() : value_(std::exchange(kept_, nullptr)) {
    if (value_ == nullptr) value_ = new T();
  }
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch() {
    if (kept_ != nullptr || thread_ended_ || std::uncaught_exceptions() > 0) {
      delete value_;
      return;
    }
    thread_local const FreeAtThreadExit free_at_exit;
    kept_ = value_;
  }

  T& operator*() const { return *value_; }
  T* operator->() const { return value_; }

 private:
  // Other destructors may still call us after this one, so the two variables
  // below have none.
  struct FreeAtThreadExit {
    ~FreeAtThreadExit() {
      delete std::exchange(kept_, nullptr);
      thread_ended_ = true;
    }
  };

  static inline thread_local T* kept_ = nullptr;
  static inline thread_local bool thread_ended_ = false;

  T* value_;
};

// Decides when a buffer that an unusual call has grown is given back.
class Retention {
 public:
  // Is told of each call how many bytes it needed, and how many are held.
  bool ShouldFree(size_t needed, size_t held) {
    const bool oversized = held > kAlwaysKept && held / 8 > needed;
    idle_calls_ = oversized ? idle_calls_ + 1 : 0;
    if (idle_calls_ < kPatience && held <= kMostKept) return false;
    idle_calls_ = 0;
    return true;
  }

 private:
  static constexpr size_t kAlwaysKept = size_t{1} << 20;
  static constexpr size_t kMostKept = size_t{128} << 20;
  static constexpr int kPatience = 16;

  int idle_calls_ = 0;
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_BASE_SCRATCH_H_
