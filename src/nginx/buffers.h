// The two ends of a stream of nginx's buffers. Its rule is that a buffer is in
// use until its `pos` has reached its `last`.

#ifndef DYNPB_SRC_NGINX_BUFFERS_H_
#define DYNPB_SRC_NGINX_BUFFERS_H_

#include <string>
#include <string_view>

#include "src/nginx/ngx.h"

namespace dynpb::nginx {

inline std::string_view View(const ngx_buf_t& buffer) {
  return View(buffer.pos, buffer.last - buffer.pos);
}

// A read-only buffer over `bytes`, which are not empty.
inline ngx_buf_t BufferOver(std::string_view bytes) {
  ngx_buf_t buffer = {};
  buffer.start = buffer.pos = Borrow(bytes).data;
  buffer.end = buffer.last = buffer.start + bytes.size();
  buffer.memory = 1;
  buffer.flush = 1;
  return buffer;
}

// Back pressure. While one buffer of a producer's is in use, the producer fills
// the rest of its memory and then stops reading from its socket.
class Input {
 public:
  // Returns the bytes, which are valid until the filter returns.
  std::string_view Take(ngx_buf_t* buffer) {
    const std::string_view bytes = View(*buffer);
    if (held_ == nullptr && !bytes.empty()) {
      held_ = buffer;
    } else {
      buffer->pos = buffer->last;
    }
    return bytes;
  }

  // Lets the producer go on.
  void Release() {
    if (held_ != nullptr) held_->pos = held_->last;
    held_ = nullptr;
  }

 private:
  ngx_buf_t* held_ = nullptr;
};

// One buffer that is filled again and again, so that a stream takes nothing
// from its request's pool as it goes on.
class Output {
 public:
  Output() = default;
  Output(const Output&) = delete;
  Output& operator=(const Output&) = delete;

  bool in_use() const { return data_.pos != data_.last; }
  bool ended() const { return ended_; }

  // Each returns a chain to pass on at once. The buffer must not be in use.

  ngx_chain_t* Copy(std::string_view bytes, bool last) {
    copy_.assign(bytes);
    return Lend(copy_, last);
  }

  // `bytes` stay as they are while the buffer is in use. They may be empty once
  // before the end, which only flushes.
  ngx_chain_t* Lend(std::string_view bytes, bool last) {
    // nginx cannot tell when it is done with an empty buffer, so none is
    // reused.
    ngx_buf_t& buffer = !bytes.empty() ? data_ : last ? end_ : flush_;
    if (!bytes.empty()) buffer = BufferOver(bytes);
    buffer.flush = 1;
    buffer.last_buf = buffer.last_in_chain = ended_ = last;
    link_ = {&buffer, nullptr};
    return &link_;
  }

 private:
  std::string copy_;
  ngx_buf_t data_ = {};
  ngx_buf_t flush_ = {};
  ngx_buf_t end_ = {};
  ngx_chain_t link_ = {};
  bool ended_ = false;
};

}  // namespace dynpb::nginx

#endif  // DYNPB_SRC_NGINX_BUFFERS_H_
