// "Did you mean" hints for misspelt names.

#ifndef DYNPB_SRC_BASE_SUGGEST_H_
#define DYNPB_SRC_BASE_SUGGEST_H_

#include <cstddef>
#include <string>
#include <string_view>

namespace dynpb::internal {

// Finds the closest of the candidates that it is shown. Its total work is
// bounded, however many and long they are.
class Suggester {
 public:
  // `misspelt` must outlive the suggester.
  explicit Suggester(std::string_view misspelt);

  void Consider(std::string_view candidate);

  // `; did you mean "Customer"?`, or nothing if no candidate was close.
  std::string Hint() const;

 private:
  std::string_view misspelt_;
  std::string best_;
  size_t distance_to_beat_;
  size_t steps_left_ = size_t{1} << 22;
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_BASE_SUGGEST_H_
