// Loads and stores at any address. The caller has checked the bounds.

#ifndef DYNPB_SRC_BASE_UNALIGNED_H_
#define DYNPB_SRC_BASE_UNALIGNED_H_

#include <cstring>

namespace dynpb::internal {

template <typename T>
T Load(const void* p) {
  T value;
  std::memcpy(&value, p, sizeof(T));
  return value;
}
template <typename T>
void Store(void* p, T value) {
  std::memcpy(p, &value, sizeof(T));
}

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_BASE_UNALIGNED_H_
