#include "src/gateway/call/message_filters.h"

#include <deque>
#include <map>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "dynpb/dynamic_message.h"
#include "dynpb/field_selection.h"
#include "src/message/any_type.h"

namespace dynpb::internal {

HookResult RunHook(const MessageHook& hook, const MessageDescriptor& type,
                   const Limits& limits, bool allow_partial,
                   std::string_view binary, TakeResult take) {
  ParseOptions parse;
  parse.allow_partial = allow_partial;
  parse.alias_input = true;
  parse.limits = limits;
  DynamicMessage message(type);
  absl::Status status = message.ParseFromString(binary, parse);
  if (!status.ok()) return {std::move(status)};
  status = hook(&message);
  if (!status.ok()) return {std::move(status), true};
  SerializeOptions serialize;
  serialize.allow_partial = true;
  serialize.limits = limits;
  std::string changed;
  status = message.SerializeToString(&changed, serialize);
  if (status.ok()) take(changed);
  return {std::move(status)};
}

std::string ScrubDetails(const Outcome& outcome, const GatewayData& gateway) {
  SelectionOptions options;
  options.limits = gateway.options.print.limits;
  std::map<const MessageDescriptor*, absl::StatusOr<FieldSelection>> selections;
  std::deque<std::string> values;
  std::vector<Detail> details;
  for (Detail detail : ReadDetails(outcome.details)) {
    if (const MessageDescriptor* type =
            gateway.routes->pool().FindMessage(AnyTypeName(detail.type_url))) {
      const auto [entry, is_new] = selections.try_emplace(type);
      absl::StatusOr<FieldSelection>& secrets = entry->second;
      if (is_new) {
        secrets =
            FieldSelection::FromOption(*type, gateway.options.scrub_option);
      }
      if (!secrets.ok() ||
          !secrets->Drop(detail.value, &values.emplace_back(), options).ok()) {
        continue;
      }
      detail.value = values.back();
    }
    details.push_back(detail);
  }
  return SerializeStatus(outcome.status, details);
}

}  // namespace dynpb::internal
