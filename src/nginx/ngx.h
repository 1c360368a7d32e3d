// nginx's headers, and what C++ needs to live among them.

#ifndef DYNPB_SRC_NGINX_NGX_H_
#define DYNPB_SRC_NGINX_NGX_H_

#include <cstddef>
#include <exception>
#include <memory>
#include <optional>
#include <string_view>

extern "C" {
#include <ngx_config.h>
#include <ngx_core.h>
#include <ngx_http.h>

extern ngx_module_t ngx_http_dynpb_module;
}

namespace dynpb::nginx {

inline std::string_view View(const u_char* data, size_t size) {
  return {reinterpret_cast<const char*>(data), size};
}
inline std::string_view View(const ngx_str_t& text) {
  return View(text.data, text.len);
}

// The result points into `text`, and must only be read.
inline ngx_str_t Borrow(std::string_view text) {
  return {text.size(),
          reinterpret_cast<u_char*>(const_cast<char*>(text.data()))};
}

// A copy that ends in a zero byte, as some of nginx expects of a header.
inline std::optional<ngx_str_t> Copy(ngx_pool_t* pool, std::string_view text) {
  auto* data = static_cast<u_char*>(ngx_pnalloc(pool, text.size() + 1));
  if (data == nullptr) return std::nullopt;
  data[text.copy(reinterpret_cast<char*>(data), text.size())] = '\0';
  return ngx_str_t{text.size(), data};
}

inline bool ClientLeft(const ngx_http_request_t* r) {
  return r->connection->error || r->connection->timedout;
}

template <typename T>
void Delete(void* object) {
  delete static_cast<T*>(object);
}

// Lets `object` live as long as `pool`. Returns null if there is no memory.
template <typename T>
T* GiveToPool(ngx_pool_t* pool, std::unique_ptr<T> object) {
  ngx_pool_cleanup_t* cleanup = ngx_pool_cleanup_add(pool, 0);
  if (cleanup == nullptr) return nullptr;
  cleanup->handler = Delete<T>;
  cleanup->data = object.get();
  return object.release();
}

// Every function that nginx calls does its work in here, since no exception may
// pass through C. Returns what `work` does, or `NGX_ERROR`.
template <typename Work>
ngx_int_t Guarded([[maybe_unused]] ngx_log_t* log, Work work) {
#if __cpp_exceptions
  try {
    return work();
  } catch (const std::exception& exception) {
    ngx_log_error(NGX_LOG_CRIT, log, 0, "dynpb: %s", exception.what());
    return NGX_ERROR;
  }
#else
  return work();
#endif
}

}  // namespace dynpb::nginx

#endif  // DYNPB_SRC_NGINX_NGX_H_
