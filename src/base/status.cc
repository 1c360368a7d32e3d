#include "src/base/status.h"

#include "absl/strings/escaping.h"

namespace dynpb::internal {

absl::Status At(std::string_view where, const absl::Status& status) {
  return {status.code(), Cat(where, ": ", status.message())};
}

std::string Quoted(std::string_view text, size_t most) {
  return Cat("\"", absl::CHexEscape(ToAbsl(text.substr(0, most))),
             text.size() > most ? "...\"" : "\"");
}

}  // namespace dynpb::internal
