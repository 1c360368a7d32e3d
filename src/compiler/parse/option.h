// Parses `name = value`, as options and defaults are written.

#ifndef DYNPB_SRC_COMPILER_PARSE_OPTION_H_
#define DYNPB_SRC_COMPILER_PARSE_OPTION_H_

#include <optional>
#include <string_view>
#include <vector>

#include "src/compiler/parse/token_reader.h"
#include "src/descriptor/file_model.h"

namespace dynpb::internal {

// The options of one declaration, as they are come across. A function that
// returns false has reported an error.
class OptionList {
 public:
  explicit OptionList(TokenReader* in) : in_(*in) {}

  // `name = value`
  bool ParseAssignment();
  // `option name = value;`
  bool ParseStatement();
  // `[name = value, ...]`, if there is such a list.
  bool ParseBrackets();

  // The statement for the standard option `name`, or null.
  const OptionStatement* Find(std::string_view name) const;

  OptionsModel ToModel() const { return {{}, in_.Intern(statements_)}; }

 private:
  TokenReader& in_;
  std::vector<OptionStatement> statements_;
};

// Whether `statement` sets the standard option `name` or something within it.
inline bool StartsWith(const OptionStatement& statement,
                       std::string_view name) {
  return !statement.name[0].is_extension && statement.name[0].name == name;
}

// Parses the value after `default =` into the form that a descriptor set has.
bool ParseDefault(TokenReader& in, FieldModel* field);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_COMPILER_PARSE_OPTION_H_
