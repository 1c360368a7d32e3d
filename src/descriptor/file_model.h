// A schema file as plain data, in the shape of `FileDescriptorProto`. Source
// and descriptor sets are both read into it, and nothing in it is validated.
//
// A model owns no strings. Each member named `at` or `..._at` points into the
// source text, for errors, and is null if there is none.

#ifndef DYNPB_SRC_DESCRIPTOR_FILE_MODEL_H_
#define DYNPB_SRC_DESCRIPTOR_FILE_MODEL_H_

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "absl/types/span.h"
#include "dynpb/descriptor.h"

namespace dynpb::internal {

// The numbers of these enums are those of `descriptor.proto`.
enum class Label : uint8_t { kOptional = 1, kRequired = 2, kRepeated = 3 };
enum class Visibility : uint8_t { kUnset = 0, kLocal = 1, kExport = 2 };
// What a set of options belongs to.
enum class Target : uint8_t {
  kFile = 1,
  kExtensionRange = 2,
  kMessage = 3,
  kField = 4,
  kOneof = 5,
  kEnum = 6,
  kEnumValue = 7,
  kService = 8,
  kMethod = 9,
};

// "proto2", "proto3", "2023" and so on, as in the first statement of a file.
std::string_view EditionName(Edition edition);
// The edition with that name or that number, if dynpb knows it.
std::optional<Edition> FindEdition(std::string_view name);
std::optional<Edition> FindEdition(int32_t number);

// How deep messages may be declared in one another, as in protoc. Code that
// walks a model or a descriptor's nested types can therefore recurse.
inline constexpr int kMaxDeclarationDepth = 31;
absl::Status DeclaredTooDeep();

struct OptionNamePart {
  std::string_view name;
  bool is_extension = false;  // Whether it is in parentheses.
};

struct OptionValue {
  enum class Kind : uint8_t {
    kIdentifier,
    kInteger,
    kFloat,
    kString,
    kLiteral
  };

  Kind kind = Kind::kIdentifier;
  bool negative = false;   // For an integer.
  uint64_t magnitude = 0;  // For an integer.
  double real = 0;         // For a float.
  // An identifier, a string's bytes, or what is between a literal's braces.
  std::string_view text;
  const char* at = nullptr;
};

// `name = value`, before it is known what the name means.
struct OptionStatement {
  absl::Span<const OptionNamePart> name;
  OptionValue value;
  const char* at = nullptr;
};

struct OptionsModel {
  // The serialized options message, which may be there and empty.
  std::optional<std::string_view> bytes;
  // What is yet to be added to it.
  absl::Span<const OptionStatement> statements;
};

// What all that a file declares has in common.
struct Declaration {
  std::string_view name;
  OptionsModel options;
  const char* at = nullptr;
};

struct FieldModel : Declaration {
  int32_t number = 0;
  Label label = Label::kOptional;
  // May be unset where there is a `type_name`, for the linker to find out.
  std::optional<FieldType> type;
  bool proto3_optional = false;
  std::optional<int32_t> oneof_index;
  // Names that start with a dot are full names.
  std::string_view type_name;
  std::string_view extendee;
  // A string as it is, bytes with C escapes, and all else as in source.
  std::optional<std::string_view> default_value;
  std::optional<std::string_view> json_name;

  const char* number_at = nullptr;
  const char* type_at = nullptr;
  const char* extendee_at = nullptr;
  const char* default_at = nullptr;
};

struct OneofModel : Declaration {};

// The numbers from `first` to `last`, both included.
struct RangeModel {
  int32_t first = 0;
  int32_t last = 0;
  OptionsModel options;  // For an extension range.
  const char* at = nullptr;
};

struct ReservedName {
  std::string_view name;
  const char* at = nullptr;
};

// What messages and enums have in common.
struct TypeModel : Declaration {
  Visibility visibility = Visibility::kUnset;
  std::vector<RangeModel> reserved_ranges;
  std::vector<ReservedName> reserved_names;
};

struct EnumValueModel : Declaration {
  int32_t number = 0;
};

struct EnumModel : TypeModel {
  std::vector<EnumValueModel> values;
};

struct MessageModel : TypeModel {
  std::vector<FieldModel> fields;
  // Each proto3 `optional` field has one of its own, after the declared ones.
  std::vector<OneofModel> oneofs;
  // With the types of groups and of map entries.
  std::vector<MessageModel> messages;
  std::vector<EnumModel> enums;
  std::vector<FieldModel> extensions;
  std::vector<RangeModel> extension_ranges;
};

struct MethodModel : Declaration {
  std::string_view input_type;
  std::string_view output_type;
  bool client_streaming = false;
  bool server_streaming = false;

  const char* input_at = nullptr;
  const char* output_at = nullptr;
};

struct ServiceModel : Declaration {
  std::vector<MethodModel> methods;
};

enum class ImportKind : uint8_t { kPlain, kPublic, kWeak, kOption };

struct ImportModel {
  std::string_view name;
  ImportKind kind = ImportKind::kPlain;
  const char* at = nullptr;
};

struct FileModel : Declaration {
  Edition edition = Edition::kProto2;
  // False for a file of a descriptor set, which has lost the options that have
  // source retention.
  bool from_source = false;
  std::string_view package;
  std::vector<ImportModel> imports;
  std::vector<MessageModel> messages;
  std::vector<EnumModel> enums;
  std::vector<ServiceModel> services;
  std::vector<FieldModel> extensions;

  const char* package_at = nullptr;
};

// The model of a linked file, as protoc would write it: types have full names
// with a leading dot, every field has a type and a JSON name, and all options
// are bytes. Its lists are in the order of the descriptors' own, and its
// strings belong to the pool.
FileModel ModelOf(const FileDescriptor& file);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_DESCRIPTOR_FILE_MODEL_H_
