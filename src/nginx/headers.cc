#include "src/nginx/headers.h"

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "absl/strings/match.h"
#include "absl/types/span.h"
#include "dynpb/gateway.h"
#include "src/nginx/ngx.h"

namespace dynpb::nginx {
namespace {

std::string RewrittenTarget(const ngx_http_request_t* r) {
  const size_t escapes =
      ngx_escape_uri(nullptr, r->uri.data, r->uri.len, NGX_ESCAPE_URI);
  std::string target(r->uri.len + 2 * escapes, '\0');
  ngx_escape_uri(reinterpret_cast<u_char*>(target.data()), r->uri.data,
                 r->uri.len, NGX_ESCAPE_URI);
  if (r->args.len > 0) target.append("?").append(View(r->args));
  return target;
}

ngx_table_elt_t* Add(const Header& header, ngx_list_t& list) {
  const std::optional<ngx_str_t> name = Copy(list.pool, header.name);
  const std::optional<ngx_str_t> value = Copy(list.pool, header.value);
  if (!name || !value) return nullptr;
  auto* line = static_cast<ngx_table_elt_t*>(ngx_list_push(&list));
  if (line == nullptr) return nullptr;
  *line = {};
  line->hash = 1;
  line->key = *name;
  line->value = *value;
  line->lowcase_key = name->data;
  return line;
}

}  // namespace

HeaderViews ViewHeaders(const ngx_list_t& list, ngx_hash_t* hidden) {
  HeaderViews headers;
  for (const ngx_list_part_t* part = &list.part; part; part = part->next) {
    for (const ngx_table_elt_t& line : absl::MakeConstSpan(
             static_cast<const ngx_table_elt_t*>(part->elts), part->nelts)) {
      if (line.hash == 0) continue;
      if (hidden != nullptr &&
          ngx_hash_find(hidden, line.hash, line.lowcase_key, line.key.len)) {
        continue;
      }
      headers.push_back({View(line.key), View(line.value)});
    }
  }
  return headers;
}

Call StartCall(const Gateway& gateway, ngx_http_request_t* r) {
  const HeaderViews headers = ViewHeaders(r->headers_in.headers);
  const std::string_view method = View(r->method_name);
  return r->valid_unparsed_uri
             ? gateway.Start(method, View(r->unparsed_uri), headers)
             : gateway.Start(method, RewrittenTarget(r), headers);
}

bool HasAmbiguousTarget(const ngx_http_request_t* r) {
  if (!r->valid_unparsed_uri || !(r->complex_uri || r->quoted_uri)) {
    return false;
  }
  const std::string_view target = View(r->unparsed_uri);
  if (target.find('#') != target.npos) return true;

  std::string path(target.substr(0, target.find('?')));
  u_char* const start = reinterpret_cast<u_char*>(path.data());
  u_char* from = start;
  u_char* to = start;
  ngx_unescape_uri(&to, &from, path.size(), 0);
  path.resize(to - start);
  path += '/';
  return absl::StrContains(path, "/../") || absl::StrContains(path, "/./");
}

ngx_int_t SetResponseHead(const Call& call, ngx_http_request_t* r) {
  ngx_http_headers_out_t& head = r->headers_out;
  r->err_status = 0;
  head.status = call.http_status();
  head.status_line.len = 0;
  head.content_type = {};
  head.content_type_len = 0;
  head.content_type_lowcase = nullptr;
  ngx_http_clear_content_length(r);
  if (const std::optional<size_t> length = call.content_length()) {
    head.content_length_n = static_cast<off_t>(*length);
  }
  // The back end has seen any conditions, and has acted on the request.
  r->disable_not_modified = 1;
  r->expect_trailers = !call.response_trailers().empty();

  for (const Header& header : call.response_headers()) {
    if (header.name == "content-type") {
      const std::optional<ngx_str_t> type = Copy(r->pool, header.value);
      if (!type) return NGX_ERROR;
      head.content_type = *type;
      // What `gzip_types` and the like compare.
      head.content_type_len = std::min(header.value.find(';'), type->len);
      continue;
    }
    ngx_table_elt_t* line = Add(header, head.headers);
    if (line == nullptr) return NGX_ERROR;
    if (header.name == "content-encoding") head.content_encoding = line;
  }
  return NGX_OK;
}

ngx_int_t AddTrailers(absl::Span<const Header> trailers,
                      ngx_http_request_t* r) {
  for (const Header& trailer : trailers) {
    if (Add(trailer, r->headers_out.trailers) == nullptr) return NGX_ERROR;
  }
  return NGX_OK;
}

}  // namespace dynpb::nginx
