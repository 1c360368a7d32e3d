// One value outside a message, for code that handles every type alike.

#ifndef DYNPB_SRC_MESSAGE_CELL_H_
#define DYNPB_SRC_MESSAGE_CELL_H_

#include <cstddef>
#include <cstring>

#include "dynpb/internal/block.h"
#include "src/descriptor/access.h"
#include "src/message/layout.h"
#include "src/wire/varint.h"

namespace dynpb::internal {

// The bytes that a slot would hold, padded with zeros.
class Cell {
 public:
  template <typename T>
  static Cell Of(T value) {
    Cell cell;
    Store(cell.bytes_, value);
    return cell;
  }

  // The default of a singular field that is not a message.
  static Cell Default(const Field& field) {
    const FieldDescriptor& descriptor = *field.descriptor;
    return field.is_string()
               ? Of(StoredString::Of(
                     DescriptorAccess::default_string(descriptor)))
               : Of(DescriptorAccess::default_bits(descriptor));
  }

  const char* slot() const { return bytes_; }

 private:
  alignas(8) char bytes_[16] = {};
};

// Copies one value of `field`, without what it points to.
inline void CopyValue(const Field& field, const char* from, char* to) {
  // Each constant size is a plain move, where a variable one would be a call.
  switch (field.value_size) {
    case 1:
      *to = *from;
      return;
    case 4:
      std::memcpy(to, from, 4);
      return;
    case 8:
      std::memcpy(to, from, 8);
      return;
    default:
      std::memcpy(to, from, sizeof(StoredString));
  }
}

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_MESSAGE_CELL_H_
