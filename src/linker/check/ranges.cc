// The rules for extension ranges, reserved ranges and reserved names.

#include <cstdint>
#include <string>
#include <vector>

#include "dynpb/wire.h"
#include "src/base/status.h"
#include "src/descriptor/name_map.h"
#include "src/linker/file_link.h"
#include "src/linker/number_ranges.h"

namespace dynpb::internal {
namespace {

std::string ToString(const RangeModel& range) {
  return range.first == range.last ? Cat(range.first)
                                   : Cat(range.first, " to ", range.last);
}

// The ranges of one type, which no field or value may fall in.
class RangeChecker {
 public:
  RangeChecker(const FileLink& link, const Site& site)
      : link_(link), site_(site) {}

  void Add(const std::vector<RangeModel>& ranges, int32_t lowest,
           int32_t highest) {
    for (const RangeModel& range : ranges) {
      if (range.first > range.last) {
        Error(range, "ends before it starts");
      } else if (range.first < lowest || range.last > highest) {
        Error(range, Cat("must lie within ", lowest, " to ", highest));
      } else {
        ranges_.push_back(&range);
      }
    }
  }

  template <typename Member>
  void Check(const std::vector<Member>& members) {
    if (ranges_.empty()) return;
    const NumberRanges<RangeModel> index(std::move(ranges_));
    const RangeModel* previous = nullptr;
    for (const RangeModel* range : index.sorted()) {
      if (previous != nullptr && range->first <= previous->last) {
        Error(*range, Cat("overlaps ", ToString(*previous)));
      }
      previous = range;
    }
    for (const Member& member : members) {
      if (const RangeModel* range = index.Find(member.number)) {
        Error(*range, Cat("holds number ", member.number, ", which ",
                          Quoted(member.name), " uses"));
      }
    }
  }

 private:
  void Error(const RangeModel& range, std::string_view fault) const {
    link_.Error(site_.At(range.at),
                Cat("the range ", ToString(range), " ", fault));
  }

  const FileLink& link_;
  Site site_;
  std::vector<const RangeModel*> ranges_;
};

template <typename Member>
void CheckReservedNames(const FileLink& link, const Site& site,
                        const std::vector<ReservedName>& names,
                        const std::vector<Member>& members) {
  if (names.empty()) return;
  NameSet reserved;
  for (const auto& [name, at] : names) {
    if (!reserved.insert(name).second) {
      link.Error(site.At(at), Cat(Quoted(name), " is reserved twice"));
    }
  }
  for (const Member& member : members) {
    if (reserved.contains(member.name)) {
      link.Error(site.At(member.at),
                 Cat("the name ", Quoted(member.name), " is reserved"));
    }
  }
}

}  // namespace

void CheckRanges(const FileLink& link) {
  // A descriptor set holds the number after the last, which must fit too.
  constexpr int32_t kHighest = INT32_MAX - 1;
  for (const LinkedMessage& type : link.messages) {
    const MessageModel& model = *type.model;
    RangeChecker checker(link, type.site);
    checker.Add(model.reserved_ranges, 1, kHighest);
    checker.Add(model.extension_ranges, 1,
                type.data().is_message_set ? kHighest : kMaxFieldNumber);
    checker.Check(model.fields);
    CheckReservedNames(link, type.site, model.reserved_names, model.fields);
  }
  for (const LinkedEnum& type : link.enums) {
    const EnumModel& model = *type.model;
    RangeChecker checker(link, type.site);
    checker.Add(model.reserved_ranges, INT32_MIN, INT32_MAX);
    checker.Check(model.values);
    CheckReservedNames(link, type.site, model.reserved_names, model.values);
  }
}

}  // namespace dynpb::internal
