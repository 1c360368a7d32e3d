// Names a field in a call, in any of three ways.
//
//   order.Get<int64_t>("id");
//   order.Get<int64_t>(1);
//   order.Get<int64_t>(*order.descriptor().FindField("id"));
//
// An extension goes by its number, its descriptor or its full name.

#ifndef DYNPB_FIELD_KEY_H_
#define DYNPB_FIELD_KEY_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "dynpb/descriptor.h"
#include "dynpb/internal/block.h"

namespace dynpb {

// A parameter type: it refers to the name that it is given, so don't keep one.
// An unknown name or number makes the call return `NotFound`. A descriptor that
// is null, or of another type or pool, makes it return `InvalidArgument`.
class FieldKey {
 public:
  // NOLINTBEGIN(google-explicit-constructor)
  FieldKey(std::string_view name)
      : by_(By::kName), pointer_(name.data()), size_(name.size()) {}
  FieldKey(const std::string& name) : FieldKey(std::string_view{name}) {}
  FieldKey(const char* name)
      : FieldKey(std::string_view(name == nullptr ? "" : name)) {}
  FieldKey(int number) : by_(By::kNumber), number_(number) {}
  FieldKey(const FieldDescriptor& field) : FieldKey(&field) {}
  FieldKey(const FieldDescriptor* field)
      : by_(By::kDescriptor), pointer_(field) {}
  // NOLINTEND(google-explicit-constructor)

 private:
  friend struct internal::FieldAccessor;
  friend struct internal::HandleAccess;

  enum class By : uint8_t { kName, kNumber, kDescriptor };

  std::string_view name() const {
    return {static_cast<const char*>(pointer_), size_};
  }
  const FieldDescriptor* descriptor() const {
    return static_cast<const FieldDescriptor*>(pointer_);
  }

  // No union, which would keep a compiler from holding a key in registers.
  By by_;
  int number_ = 0;
  const void* pointer_ = nullptr;
  size_t size_ = 0;
};

}  // namespace dynpb

#endif  // DYNPB_FIELD_KEY_H_
