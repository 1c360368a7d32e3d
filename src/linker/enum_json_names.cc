#include "src/linker/enum_json_names.h"

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "absl/strings/numbers.h"
#include "src/base/status.h"
#include "src/descriptor/name_map.h"
#include "src/descriptor/option_bytes.h"
#include "src/descriptor/pool_data.h"

namespace dynpb::internal {
namespace {

class JsonNames {
 public:
  absl::Status Add(const EnumValueDescriptor& value,
                   std::optional<std::string_view> custom) {
    const auto [first, added] = custom_.try_emplace(value.number(), custom);
    if (!added && first->second != custom) {
      return Invalid("the aliases of number ", value.number(),
                     " must all have the same JSON name, or all have none");
    }
    DYNPB_RETURN_IF_ERROR(Claim(value.name(), value));
    if (!custom.has_value()) return absl::OkStatus();
    if (custom->find('\0') != std::string_view::npos) {
      return Invalid("a JSON name cannot hold a null character");
    }
    int32_t number = 0;
    if (absl::SimpleAtoi(ToAbsl(*custom), &number) &&
        number != value.number()) {
      return Invalid("the JSON name ", Quoted(*custom),
                     " reads as the number of another value");
    }
    return Claim(*custom, value);
  }

 private:
  absl::Status Claim(std::string_view name, const EnumValueDescriptor& value) {
    const EnumValueDescriptor& owner =
        *owners_.try_emplace(name, &value).first->second;
    if (owner.number() == value.number()) return absl::OkStatus();
    return Invalid("in JSON, ", Quoted(name), " already stands for ",
                   Quoted(owner.name()));
  }

  NumberMap<std::optional<std::string_view>> custom_;
  NameMap<const EnumValueDescriptor*> owners_;
};

}  // namespace

void SetJsonNames(const PendingEnum& type, Storage* storage,
                  Diagnostics* diagnostics) {
  constexpr int kString = 1;
  JsonNames names;
  for (size_t i = 0; i < type.values.size(); ++i) {
    EnumValueData& data = DataOf(type.values[i]);
    const std::string json = OptionBytes(data.options.view())
                                 .Submessage(value_option::kJson)
                                 .value_or("");
    const OptionBytes fields(json);
    std::optional<std::string_view> custom = fields.String(kString);
    if (custom.has_value()) {
      data.json_name = storage->Copy(*custom);
      custom = data.json_name.view();
    }
    diagnostics->Report(type.sites[i], names.Add(type.values[i], custom));
  }
}

}  // namespace dynpb::internal
