// Makes the tables through which the public headers reach a field inline.

#ifndef DYNPB_SRC_REFLECTION_ACCESSORS_H_
#define DYNPB_SRC_REFLECTION_ACCESSORS_H_

#include "src/message/layout.h"

namespace dynpb::internal {

// Lets later reads and writes of the field be inline, if they can be.
void PublishAccessor(const Layout& layout, const Field& field);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_REFLECTION_ACCESSORS_H_
