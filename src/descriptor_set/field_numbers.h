// The field numbers of the messages in a descriptor set.

#ifndef DYNPB_SRC_DESCRIPTOR_SET_FIELD_NUMBERS_H_
#define DYNPB_SRC_DESCRIPTOR_SET_FIELD_NUMBERS_H_

namespace dynpb::internal {

// Every kind of declaration has its name here.
inline constexpr int kNameField = 1;

struct SetFields {
  enum { kFile = 1 };
};
struct FileFields {
  enum {
    kPackage = 2,
    kDependency = 3,
    kMessage = 4,
    kEnum = 5,
    kService = 6,
    kExtension = 7,
    kOptions = 8,
    kPublicDependency = 10,
    kWeakDependency = 11,
    kSyntax = 12,
    kEdition = 14,
    kOptionDependency = 15,
  };
};
struct MessageFields {
  enum {
    kField = 2,
    kMessage = 3,
    kEnum = 4,
    kExtensionRange = 5,
    kExtension = 6,
    kOptions = 7,
    kOneof = 8,
    kReservedRange = 9,
    kReservedName = 10,
    kVisibility = 11,
  };
};
struct RangeFields {
  enum { kStart = 1, kEnd = 2, kOptions = 3 };
};
struct FieldFields {
  enum {
    kExtendee = 2,
    kNumber = 3,
    kLabel = 4,
    kType = 5,
    kTypeName = 6,
    kDefault = 7,
    kOptions = 8,
    kOneofIndex = 9,
    kJsonName = 10,
    kProto3Optional = 17,
  };
};
struct OneofFields {
  enum { kOptions = 2 };
};
struct EnumFields {
  enum {
    kValue = 2,
    kOptions = 3,
    kReservedRange = 4,
    kReservedName = 5,
    kVisibility = 6,
  };
};
struct ValueFields {
  enum { kNumber = 2, kOptions = 3 };
};
struct ServiceFields {
  enum { kMethod = 2, kOptions = 3 };
};
struct MethodFields {
  enum {
    kInput = 2,
    kOutput = 3,
    kOptions = 4,
    kClientStreaming = 5,
    kServerStreaming = 6,
  };
};

// What a range's `end` is above its last number.
enum class RangeEnd { kInclusive = 0, kExclusive = 1 };

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_DESCRIPTOR_SET_FIELD_NUMBERS_H_
