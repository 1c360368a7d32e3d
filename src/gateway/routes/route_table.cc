// `RouteTable`: building one, and matching a request's target against it.

#include <algorithm>
#include <cstddef>
#include <optional>
#include <utility>

#include "dynpb/http_routes.h"
#include "src/base/hash_table.h"
#include "src/base/status.h"
#include "src/base/suggest.h"
#include "src/gateway/routes/external_rules.h"
#include "src/gateway/routes/http_binding.h"
#include "src/gateway/routes/http_syntax.h"
#include "src/gateway/routes/request_path.h"
#include "src/gateway/routes/route_conflicts.h"
#include "src/gateway/routes/route_index.h"

namespace dynpb {
namespace internal {

struct RouteTableData {
  std::shared_ptr<const DescriptorPool> pool;
  std::vector<HttpBinding> bindings;
  std::vector<Route> routes;  // One for each binding.
  std::vector<RouteConflict> conflicts;
  RouteIndex index{bindings};
  bool fully_decode_reserved_expansion = false;
};

namespace {

absl::Status NoSuchService(const DescriptorPool& pool, std::string_view name) {
  Suggester suggester(name);
  for (const FileDescriptor* file : pool.files()) {
    for (const ServiceDescriptor& service : file->services()) {
      suggester.Consider(service.full_name());
    }
  }
  return absl::NotFoundError(
      Cat("the schema has no service ", Quoted(name), suggester.Hint()));
}

absl::StatusOr<std::vector<HttpBinding>> ReadServices(
    const DescriptorPool& pool, const std::vector<std::string>& names,
    const ExternalRules& rules, const RouteOptions& options) {
  std::vector<HttpBinding> bindings;
  HashSet<const ServiceDescriptor*> seen;
  for (const std::string& name : names) {
    const ServiceDescriptor* service = pool.FindService(name);
    if (service == nullptr) return NoSuchService(pool, name);
    if (!seen.insert(service).second) continue;
    for (const MethodDescriptor& method : service->methods()) {
      std::optional<MessageView> external;
      if (const auto rule = rules.by_method.find(&method);
          rule != rules.by_method.end()) {
        external = rule->second;
      }
      DYNPB_RETURN_IF_ERROR(
          ReadHttpBindings(method, external, options, &bindings));
    }
  }
  return bindings;
}

// The routes for a target under any HTTP method, and its path as they read it.
struct Candidates {
  RequestPath path;
  RouteIndex::Indices routes;
};

// A colon starts a verb if some route for the path has that verb. Otherwise it
// is part of a name, as in "/v1/projects/example.com:shop".
absl::StatusOr<Candidates> FindCandidates(const RouteIndex& index,
                                          std::string_view path_text) {
  DYNPB_ASSIGN_OR_RETURN(RequestPath path, ParseRequestPath(path_text));
  if (path_text.find(':') != std::string_view::npos) {
    DYNPB_ASSIGN_OR_RETURN(RequestPath with_verb, SplitVerb(path));
    RouteIndex::Indices routes = index.Find(with_verb);
    if (!routes.empty()) {
      return Candidates{std::move(with_verb), std::move(routes)};
    }
  }
  RouteIndex::Indices routes = index.Find(path);
  return Candidates{std::move(path), std::move(routes)};
}

}  // namespace
}  // namespace internal

RouteTable::RouteTable()
    : data_(std::make_unique<internal::RouteTableData>()) {}

RouteTable::~RouteTable() = default;

absl::StatusOr<std::shared_ptr<const RouteTable>> RouteTable::Create(
    const DescriptorPool& pool, const std::vector<std::string>& services) {
  return Create(pool, services, RouteOptions());
}

absl::StatusOr<std::shared_ptr<const RouteTable>> RouteTable::Create(
    const DescriptorPool& pool, const std::vector<std::string>& services,
    const RouteOptions& options) {
  DYNPB_ASSIGN_OR_RETURN(const internal::ExternalRules rules,
                         internal::ParseExternalRules(options.rules, pool));
  const std::shared_ptr<const RouteTable> table(new RouteTable());
  internal::RouteTableData& data = *table->data_;
  data.pool = pool.shared_from_this();
  data.fully_decode_reserved_expansion = rules.fully_decode_reserved_expansion;
  DYNPB_ASSIGN_OR_RETURN(
      data.bindings, internal::ReadServices(pool, services, rules, options));
  for (const internal::HttpBinding& binding : data.bindings) {
    data.routes.push_back(Route(&binding));
  }
  data.index = internal::RouteIndex(data.bindings);
  for (const auto [winner, loser] :
       internal::FindConflicts(data.bindings, data.index)) {
    data.conflicts.push_back({data.routes[winner], data.routes[loser]});
  }
  return table;
}

const DescriptorPool& RouteTable::pool() const { return *data_->pool; }

absl::Span<const Route> RouteTable::routes() const { return data_->routes; }

absl::Span<const RouteConflict> RouteTable::conflicts() const {
  return data_->conflicts;
}

absl::StatusOr<RouteMatch> RouteTable::Match(std::string_view http_method,
                                             std::string_view target) const {
  const std::string_view path = internal::PathOf(target);
  DYNPB_ASSIGN_OR_RETURN(const internal::Candidates candidates,
                         internal::FindCandidates(data_->index, path));
  const std::optional<size_t> index =
      data_->index.Choose(candidates.routes, http_method);
  if (!index.has_value()) {
    return absl::NotFoundError(internal::Cat("no route for ",
                                             internal::Quoted(http_method),
                                             " at ", internal::Quoted(path)));
  }
  const internal::PathTemplate& pattern = data_->bindings[*index].path;
  RouteMatch match(&data_->routes[*index]);
  match.query_ = internal::QueryOf(target);
  match.variables_.reserve(pattern.variables.size());
  for (const auto& variable : pattern.variables) {
    DYNPB_ASSIGN_OR_RETURN(
        std::string value,
        internal::VariableValue(candidates.path, pattern, variable,
                                data_->fully_decode_reserved_expansion));
    match.variables_.push_back({variable.field_path, std::move(value)});
  }
  return match;
}

std::vector<std::string_view> RouteTable::AllowedMethods(
    std::string_view target) const {
  const absl::StatusOr<internal::Candidates> candidates =
      internal::FindCandidates(data_->index, internal::PathOf(target));
  std::vector<std::string_view> methods;
  if (!candidates.ok()) return methods;
  for (const size_t index : candidates->routes) {
    methods.push_back(data_->routes[index].http_method());
  }
  std::sort(methods.begin(), methods.end());
  methods.erase(std::unique(methods.begin(), methods.end()), methods.end());
  return methods;
}

}  // namespace dynpb
