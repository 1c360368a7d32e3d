// Tells descriptor sets, bare descriptors and source apart by their bytes.

#ifndef DYNPB_SRC_DESCRIPTOR_SET_CONTENTS_H_
#define DYNPB_SRC_DESCRIPTOR_SET_CONTENTS_H_

#include <optional>
#include <string_view>

#include "src/descriptor_set/reader.h"

namespace dynpb::internal {

// The tag of a set's first file and of a file's name, which is also a newline.
inline constexpr char kDescriptorStart = '\x0A';

// Whether `bytes` is a well-formed set that starts with a file.
bool IsDescriptorSet(std::string_view bytes);

// `bytes` as one `FileDescriptorProto`, if it has that shape and is no text.
// The name is empty if it has none.
std::optional<SetFile> AsBareDescriptor(std::string_view bytes);

// Whether `bytes` has a control character that is no white space.
bool HasControlCharacter(std::string_view bytes);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_DESCRIPTOR_SET_CONTENTS_H_
