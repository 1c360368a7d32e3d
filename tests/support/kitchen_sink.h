// Two types with all 18 field types in every shape. The fields are named for
// their types and numbered as `FieldType` is, so `f_sint32` is 17:
//
//   f_<type>   n        singular: in proto3, without presence
//   r_<type>   20 + n   repeated, not packed
//   p_<type>   40 + n   packed (numbers, bools and enums)
//   o_<type>   60 + n   a member of the oneof `choice`
//   m_<type>   80 + n   map<string, type> (no groups)
//   k_<type>   100 + n  map<type, string> (integers, bool and string)
//   d_<type>   120 + n  with presence: `optional` in proto3, and in proto2 with
//                       a default of 7, 1.5, true, "seven" or TWO
//   x_<type>   1000 + n an extension, such as `sink2.x_int32` (proto2)
//   xr_<type>  1020 + n a repeated extension (proto2)
//   xp_<type>  1040 + n a packed extension (proto2)
//
// A `message` is the sink itself. The `enum` is `Color { ZERO = 0; ONE = 1;
// TWO = 2; MINUS = -1; BIG = 1000; }`, closed in proto2. Only proto2 has
// groups: `f_group` is `group F_group { int32 a = 1; Sink sink = 2; }`.
//
// Both also have `google.protobuf.Any any = 200`, and `sink3.Sink` has
// `timestamp`, `duration`, `field_mask`, `struct`, `value`, `list_value`,
// `int64_value` and `empty`, from 201 on. `sink2.Sink` has the following, and
// no field is numbered 300 to 999.
//
//   Required required = 201;  // { required int32 a = 1; Required next = 2; }
//   Set set = 202;            // A MessageSet.
//   // Item { int32 a = 1; Set set = 2; } extends Set as `Item.item = 100`.

#ifndef DYNPB_TESTS_SUPPORT_KITCHEN_SINK_H_
#define DYNPB_TESTS_SUPPORT_KITCHEN_SINK_H_

#include <vector>

#include "dynpb/descriptor.h"
#include "dynpb/load_schema.h"

namespace dynpb::test {

// "sink2.proto" and "sink3.proto".
std::vector<SchemaFile> KitchenSinkFiles();

// These are all of one pool, which lasts as long as the program.
const DescriptorPool& KitchenSinkPool();
const MessageDescriptor& Sink2();  // sink2.Sink, in proto2.
const MessageDescriptor& Sink3();  // sink3.Sink, in proto3.

}  // namespace dynpb::test

#endif  // DYNPB_TESTS_SUPPORT_KITCHEN_SINK_H_
