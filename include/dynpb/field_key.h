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
      : pointer_(name.data()),
        // No field has so long a name, cut or not.
        size_or_number_(name.size() < INT32_MAX
                            ? static_cast<int32_t>(name.size())
                            : INT32_MAX),
        by_(By::kName) {}
  FieldKey(const std::string& name) : FieldKey(std::string_view{name}) {}
  FieldKey(const char* name)
      : FieldKey(std::string_view(name == nullptr ? "" : name)) {}
  FieldKey(int number) : size_or_number_(number), by_(By::kNumber) {}
  FieldKey(const FieldDescriptor& field) : FieldKey(&field) {}
  FieldKey(const FieldDescriptor* field)
      : pointer_(field), by_(By::kDescriptor) {}
  // NOLINTEND(google-explicit-constructor)

 private:
  friend struct internal::FieldAccessor;
  friend struct internal::HandleAccess;

  enum class By : uint32_t { kName, kNumber, kDescriptor };

  std::string_view name() const {
    return {static_cast<const char*>(pointer_),
            static_cast<size_t>(size_or_number_)};
  }
  int number() const { return size_or_number_; }
  const FieldDescriptor* descriptor() const {
    return static_cast<const FieldDescriptor*>(pointer_);
  }

  // Two words without a union or padding, so that a key stays in registers.
  const void* pointer_ = nullptr;
  int32_t size_or_number_ = 0;
  By by_;
};

}  // namespace dynpb

#endif  // DYNPB_FIELD_KEY_H_
