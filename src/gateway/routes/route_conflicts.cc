#include "src/gateway/routes/route_conflicts.h"

#include <string>

#include "absl/strings/str_replace.h"
#include "src/base/absl_view.h"
#include "src/base/hash_table.h"
#include "src/descriptor/name_map.h"
#include "src/gateway/routes/request_path.h"

namespace dynpb::internal {
namespace {

using Kind = PathTemplate::Kind;

// The most segments that are tried for a `**`. No real template comes near.
constexpr size_t kLongestExpansion = 32;

// Equal for two bindings just if they match the same requests.
std::string Signature(const HttpBinding& binding) {
  const std::string& verb = binding.path.verb;
  std::string text = Cat(binding.http_method, " ", verb.size(), " ", verb);
  for (const PathTemplate::Segment& segment : binding.path.segments) {
    Append(&text, static_cast<int>(segment.kind), segment.literal.size(), " ",
           segment.literal);
  }
  return text;
}

// The path of `pattern` with `expansion` segments for its `**`. `fresh`, which
// is no template's literal, stands for each wildcard. So a route that matches
// this path matches all of the pattern's that are as long.
std::string SamplePath(const PathTemplate& pattern, size_t expansion,
                       std::string_view fresh) {
  std::string path;
  for (const PathTemplate::Segment& segment : pattern.segments) {
    if (segment.kind == Kind::kLiteral) {
      Append(
          &path, "/",
          absl::StrReplaceAll(segment.literal, {{"%", "%25"}, {"/", "%2F"}}));
      continue;
    }
    const size_t count = segment.kind == Kind::kDoubleStar ? expansion : 1;
    for (size_t i = 0; i < count; ++i) Append(&path, "/", fresh);
  }
  return path;
}

std::string FreshSegment(absl::Span<const HttpBinding> bindings) {
  NameSet literals;
  for (const HttpBinding& binding : bindings) {
    for (const auto& segment : binding.path.segments) {
      literals.insert(segment.literal);
    }
  }
  size_t number = 0;
  while (literals.contains(Cat(number))) ++number;
  return Cat(number);
}

// The binding itself, if it gets any request. Only one with a `**` can lose all
// of them to templates that differ from its own.
size_t Winner(size_t self, const HttpBinding& binding, const RouteIndex& index,
              const std::string& fresh) {
  if (!binding.path.double_star.has_value()) return self;
  size_t winner = self;
  const size_t shortest = binding.path.segments.size() == 1 ? 1 : 0;
  for (size_t size = shortest; size <= kLongestExpansion; ++size) {
    const std::string path = SamplePath(binding.path, size, fresh);
    const RouteIndex::Indices found = index.Find({path, binding.path.verb});
    winner = index.Choose(found, binding.http_method).value_or(self);
    if (winner == self) break;
  }
  return winner;
}

}  // namespace

std::vector<BindingConflict> FindConflicts(
    absl::Span<const HttpBinding> bindings, const RouteIndex& index) {
  const std::string fresh = FreshSegment(bindings);
  HashMap<std::string, size_t, NameHash> winners;
  std::vector<BindingConflict> conflicts;
  for (size_t i = 0; i < bindings.size(); ++i) {
    const auto [entry, is_first] = winners.try_emplace(Signature(bindings[i]));
    if (is_first) entry->second = Winner(i, bindings[i], index, fresh);
    if (entry->second != i) conflicts.push_back({entry->second, i});
  }
  return conflicts;
}

}  // namespace dynpb::internal
