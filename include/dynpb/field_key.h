// Names a field in a call, in any of three ways.
//
//   order.Get<int64_t>("id");
//   order.Get<int64_t>(1);
//   order.Get<int64_t>(*order.descriptor().FindField("id"));
//
// An extension goes by its number, its descriptor or its full name.

#ifndef DYNPB_FIELD_KEY_H_
#define DYNPB_FIELD_KEY_H_

#include <string>
#include <string_view>
#include <variant>

#include "dynpb/descriptor.h"
#include "dynpb/internal/block.h"

namespace dynpb {

// A parameter type: it refers to the name that it is given, so don't keep one.
// An unknown name or number makes the call return `NotFound`. A descriptor that
// is null, or of another type or pool, makes it return `InvalidArgument`.
class FieldKey {
 public:
  // NOLINTBEGIN(google-explicit-constructor)
  FieldKey(std::string_view name) : key_(name) {}
  FieldKey(const std::string& name) : key_(std::string_view{name}) {}
  FieldKey(const char* name)
      : key_(std::string_view(name == nullptr ? "" : name)) {}
  FieldKey(int number) : key_(number) {}
  FieldKey(const FieldDescriptor& field) : key_(&field) {}
  FieldKey(const FieldDescriptor* field) : key_(field) {}
  // NOLINTEND(google-explicit-constructor)

 private:
  friend struct internal::HandleAccess;

  std::variant<std::string_view, int, const FieldDescriptor*> key_;
};

}  // namespace dynpb

#endif  // DYNPB_FIELD_KEY_H_
