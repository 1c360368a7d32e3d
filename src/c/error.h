// Turns a status or an exception into a `dynpb_error`.

#ifndef DYNPB_SRC_C_ERROR_H_
#define DYNPB_SRC_C_ERROR_H_

#include <exception>
#include <new>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "dynpb/c.h"

namespace dynpb::c {

// Null for OK.
dynpb_error* ToError(const absl::Status& status);

// These need no memory.
dynpb_error* OutOfMemory();
dynpb_error* UnexpectedException();

// Every function that may allocate does its work in here. `work` returns a
// status.
template <typename Work>
dynpb_error* Guarded(Work work) {
#if __cpp_exceptions
  try {
    return ToError(work());
  } catch (const std::bad_alloc&) {
    return OutOfMemory();
  } catch (const std::exception&) {
    return UnexpectedException();
  }
#else
  return ToError(work());
#endif
}

// The same for a function that makes a handle. `make` returns a `StatusOr` of
// what the handle is made of.
template <typename Handle, typename Make>
dynpb_error* New(Handle** out, Make make) {
  *out = nullptr;
  return Guarded([&] {
    auto made = make();
    if (!made.ok()) return made.status();
    *out = new Handle{*std::move(made)};
    return absl::OkStatus();
  });
}

template <typename Handle>
dynpb_error* NewEmpty(Handle** out) {
  return New(out, [] { return absl::StatusOr<Handle>(Handle()); });
}

}  // namespace dynpb::c

#endif  // DYNPB_SRC_C_ERROR_H_
