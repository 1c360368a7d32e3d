#include "src/gateway/routes/external_rules.h"

#include "absl/status/status.h"
#include "dynpb/json.h"
#include "dynpb/load_schema.h"
#include "dynpb/text_format.h"
#include "src/base/status.h"
#include "src/gateway/routes/json_text.h"

namespace dynpb::internal {
namespace {

absl::StatusOr<DynamicMessage> ParseHttp(std::string_view text) {
  DYNPB_ASSIGN_OR_RETURN(
      const auto pool,
      LoadSchemaFromMemory(
          {{"imports.proto",
            R"(syntax = "proto3"; import "google/api/http.proto";)"}}));
  DynamicMessage http(*pool->FindMessage("google.api.Http"));
  text = WithoutByteOrderMark(text);
  DYNPB_RETURN_IF_ERROR(StartsAnObject(text) ? ParseJson(text, &http)
                                             : ParseText(text, &http));
  return http;
}

absl::Status ReadRules(std::string_view text, const DescriptorPool& pool,
                       ExternalRules& rules) {
  DYNPB_ASSIGN_OR_RETURN(rules.http, ParseHttp(text));
  DYNPB_ASSIGN_OR_RETURN(
      rules.fully_decode_reserved_expansion,
      rules.http->Get<bool>("fully_decode_reserved_expansion"));
  DYNPB_ASSIGN_OR_RETURN(const ListView list,
                         rules.http->Get<ListView>("rules"));
  for (const Value element : list) {
    DYNPB_ASSIGN_OR_RETURN(const MessageView rule, element.As<MessageView>());
    DYNPB_ASSIGN_OR_RETURN(const std::string_view selector,
                           rule.Get<std::string_view>("selector"));
    const MethodDescriptor* method = pool.FindMethod(selector);
    if (method == nullptr) {
      return Invalid("the schema has no method ", Quoted(selector));
    }
    rules.by_method.try_emplace(method, rule).first->second = rule;
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<ExternalRules> ParseExternalRules(std::string_view text,
                                                 const DescriptorPool& pool) {
  ExternalRules rules;
  if (text.empty()) return rules;
  const absl::Status status = ReadRules(text, pool, rules);
  if (!status.ok()) return At("HTTP rules", status);
  return rules;
}

}  // namespace dynpb::internal
