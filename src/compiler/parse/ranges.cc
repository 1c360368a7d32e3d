#include "src/compiler/parse/ranges.h"

#include <cstddef>

#include "src/compiler/parse/option.h"

namespace dynpb::internal {
namespace {

bool ParseRanges(TokenReader& in, Target owner,
                 std::vector<RangeModel>* ranges) {
  const bool in_enum = owner == Target::kEnum;
  const auto number = [&](int32_t* value) {
    return in_enum ? in.Integer("an enum number", INT32_MIN, INT32_MAX, value)
                   : in.Integer("a field number", 0, INT32_MAX - 1, value);
  };
  do {
    if (in.Append(ranges) == nullptr) return false;
    RangeModel& range = ranges->back();
    range.at = in.at();
    if (!number(&range.first)) return false;
    if (!in.TryConsume("to")) {
      range.last = range.first;
    } else if (in.TryConsume("max")) {
      range.last = in_enum ? INT32_MAX : kUpToMax;
    } else if (!number(&range.last)) {
      return false;
    }
  } while (in.TryConsume(','));
  return true;
}

bool ParseNames(TokenReader& in, Edition edition,
                std::vector<ReservedName>* names) {
  do {
    if (in.Append(names) == nullptr) return false;
    ReservedName& reserved = names->back();
    reserved.at = in.at();
    if (edition >= Edition::k2023
            ? !in.Identifier("a name without quotes, as editions have it",
                             &reserved.name)
            : !in.String("a name in quotes", &reserved.name)) {
      return false;
    }
  } while (in.TryConsume(','));
  return true;
}

}  // namespace

bool ParseReserved(TokenReader& in, Edition edition, Target owner,
                   TypeModel* type) {
  const bool names = in.Is(TokenKind::kString) || in.Is(TokenKind::kIdentifier);
  return (names ? ParseNames(in, edition, &type->reserved_names)
                : ParseRanges(in, owner, &type->reserved_ranges)) &&
         in.Expect(';');
}

bool ParseExtensionRanges(TokenReader& in, std::vector<RangeModel>* ranges) {
  const size_t first = ranges->size();
  if (!ParseRanges(in, Target::kMessage, ranges)) return false;
  const char* const options_at = in.at();
  OptionList list(&in);
  if (!list.ParseBrackets()) return false;
  // Each range gets all the options, and has them interpreted for itself.
  const OptionsModel options = list.ToModel();
  const size_t cost = static_cast<size_t>(in.at() - options_at) * 16;
  for (size_t i = first; i < ranges->size(); ++i) {
    if (!in.diagnostics().Charge({options_at}, cost)) return false;
    (*ranges)[i].options = options;
  }
  return in.Expect(';');
}

}  // namespace dynpb::internal
