// `RouteTable`: building one, and matching a request's target against it.

#include <algorithm>
#include <cstddef>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "dynpb/http_routes.h"
#include "src/base/status.h"
#include "src/base/suggest.h"
#include "src/gateway/routes/http_binding.h"
#include "src/gateway/routes/request_path.h"
#include "src/gateway/routes/route_index.h"

namespace dynpb {
namespace internal {

struct RouteTableData {
  std::shared_ptr<const DescriptorPool> pool;
  std::vector<HttpBinding> bindings;
  std::vector<Route> routes;  // One for each binding.
  std::vector<RouteConflict> conflicts;
  RouteIndex index{bindings};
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
    const DescriptorPool& pool, const std::vector<std::string>& names) {
  std::vector<HttpBinding> bindings;
  absl::flat_hash_set<const ServiceDescriptor*> seen;
  for (const std::string& name : names) {
    const ServiceDescriptor* service = pool.FindService(name);
    if (service == nullptr) return NoSuchService(pool, name);
    if (!seen.insert(service).second) continue;
    for (const MethodDescriptor& method : service->methods()) {
      DYNPB_RETURN_IF_ERROR(ReadHttpBindings(method, &bindings));
    }
  }
  return bindings;
}

// Equal for two bindings just if they match the same requests.
std::vector<std::string> Signature(const HttpBinding& binding) {
  std::vector<std::string> parts = {binding.http_method, binding.path.verb};
  for (const PathTemplate::Segment& segment : binding.path.segments) {
    parts.push_back(Cat(static_cast<int>(segment.kind), segment.literal));
  }
  return parts;
}

void FindConflicts(RouteTableData& table) {
  absl::flat_hash_map<std::vector<std::string>, size_t> firsts;
  for (size_t i = 0; i < table.bindings.size(); ++i) {
    const size_t first =
        firsts.try_emplace(Signature(table.bindings[i]), i).first->second;
    if (first == i) continue;
    table.conflicts.push_back({table.routes[first], table.routes[i]});
  }
}

// The routes for a target under any HTTP method, and its path as they read it.
struct Candidates {
  RequestPath path;
  std::vector<size_t> routes;
};

// A colon starts a verb if some route for the path has that verb. Otherwise it
// is part of a name, as in "/v1/projects/example.com:shop".
absl::StatusOr<Candidates> FindCandidates(const RouteIndex& index,
                                          std::string_view path_text) {
  DYNPB_ASSIGN_OR_RETURN(RequestPath path, ParseRequestPath(path_text));
  if (path.segments.back().raw.find(':') != std::string_view::npos) {
    DYNPB_ASSIGN_OR_RETURN(RequestPath with_verb, SplitVerb(path));
    std::vector<size_t> routes = index.Find(with_verb);
    if (!routes.empty()) {
      return Candidates{std::move(with_verb), std::move(routes)};
    }
  }
  std::vector<size_t> routes = index.Find(path);
  return Candidates{std::move(path), std::move(routes)};
}

std::string_view PathOf(std::string_view target) {
  return target.substr(0, target.find('?'));
}

}  // namespace
}  // namespace internal

RouteTable::RouteTable()
    : data_(std::make_unique<internal::RouteTableData>()) {}

RouteTable::~RouteTable() = default;

absl::StatusOr<std::shared_ptr<const RouteTable>> RouteTable::Create(
    const DescriptorPool& pool, const std::vector<std::string>& services) {
  const std::shared_ptr<const RouteTable> table(new RouteTable());
  internal::RouteTableData& data = *table->data_;
  data.pool = pool.shared_from_this();
  DYNPB_ASSIGN_OR_RETURN(data.bindings, internal::ReadServices(pool, services));
  for (const internal::HttpBinding& binding : data.bindings) {
    data.routes.push_back(Route(&binding));
  }
  internal::FindConflicts(data);
  data.index = internal::RouteIndex(data.bindings);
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
  for (const size_t index : candidates.routes) {
    const internal::HttpBinding& binding = data_->bindings[index];
    if (binding.http_method != http_method &&
        binding.http_method != internal::kAnyHttpMethod) {
      continue;
    }
    RouteMatch match(&data_->routes[index]);
    match.query_ = target.substr(std::min(path.size() + 1, target.size()));
    for (const auto& variable : binding.path.variables) {
      DYNPB_ASSIGN_OR_RETURN(
          std::string value,
          internal::VariableValue(candidates.path, binding.path, variable));
      match.variables_.push_back({variable.field_path, std::move(value)});
    }
    return match;
  }
  return absl::NotFoundError(internal::Cat("no route for ",
                                           internal::Quoted(http_method),
                                           " at ", internal::Quoted(path)));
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
