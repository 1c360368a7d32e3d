// The paths of fields are in the reflection layer.

#ifndef DYNPB_SRC_GATEWAY_FIELDS_FIELD_PATH_H_
#define DYNPB_SRC_GATEWAY_FIELDS_FIELD_PATH_H_

#include "src/reflection/field_path.h"  // IWYU pragma: export

#endif  // DYNPB_SRC_GATEWAY_FIELDS_FIELD_PATH_H_
