// Parses messages, enums and extensions.

#ifndef DYNPB_SRC_COMPILER_PARSE_TYPES_H_
#define DYNPB_SRC_COMPILER_PARSE_TYPES_H_

#include <optional>
#include <string_view>
#include <vector>

#include "src/compiler/parse/option.h"
#include "src/compiler/parse/token_reader.h"
#include "src/descriptor/file_model.h"

namespace dynpb::internal {

// The lists of a file or a message that its declarations are added to.
struct Members {
  template <typename Model>
  explicit Members(Model* model)
      : messages(model->messages),
        enums(model->enums),
        extensions(model->extensions) {}

  std::vector<MessageModel>& messages;
  std::vector<EnumModel>& enums;
  std::vector<FieldModel>& extensions;
};

// A function that returns false has reported an error.
class TypeParser {
 public:
  TypeParser(TokenReader* in, Edition edition) : in_(*in), edition_(edition) {}

  // Whether the next statement is a `message`, an `enum` or an `extend`.
  bool AtMember() const;
  bool ParseMember(Members members);

 private:
  bool AtVisibility() const;
  bool ParseName(std::string_view what, Declaration* declaration);

  bool ParseMessageBody(MessageModel* type);
  bool ParseMessageStatement(MessageModel* type, OptionList* options);
  bool ParseOneof(MessageModel* type);
  bool ParseExtend(Members members);
  bool ParseEnumBody(EnumModel* type);
  bool ParseEnumValue(EnumValueModel* value);

  // In field.cc. A group or a map adds its type to `types`.
  bool ParseField(FieldModel* field, std::vector<MessageModel>* types);
  bool ParseLabel(FieldModel* field);
  bool ParseType(FieldModel* field);
  bool ParseNameToOptions(FieldModel* field);
  bool ParseFieldOption(FieldModel* field, OptionList* options);
  bool ParseGroup(FieldModel* field, std::vector<MessageModel>* types);
  bool ParseMap(FieldModel* field, std::vector<MessageModel>* types);
  bool HasRoomToNest(const char* at);

  TokenReader& in_;
  Edition edition_;
  int depth_ = 0;
};

// The name of a message, where a scalar type would be a mistake.
bool ParseMessageName(TokenReader& in, std::string_view* name);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_COMPILER_PARSE_TYPES_H_
