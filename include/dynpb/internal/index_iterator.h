// Not part of the API. The iterator of lists and maps.

#ifndef DYNPB_INTERNAL_INDEX_ITERATOR_H_
#define DYNPB_INTERNAL_INDEX_ITERATOR_H_

#include <cstddef>
#include <iterator>

namespace dynpb::internal {

// Holds a copy of the view, so it outlives a temporary one.
template <typename View, typename Element>
class IndexIterator {
 public:
  using iterator_category = std::input_iterator_tag;
  using value_type = Element;
  using difference_type = std::ptrdiff_t;
  using pointer = void;
  using reference = Element;

  IndexIterator(View view, size_t index) : view_(view), index_(index) {}

  Element operator*() const { return view_.ElementAt(index_); }
  IndexIterator& operator++() {
    ++index_;
    return *this;
  }
  IndexIterator operator++(int) { return IndexIterator(view_, index_++); }
  bool operator==(const IndexIterator& other) const {
    return index_ == other.index_;
  }
  bool operator!=(const IndexIterator& other) const {
    return index_ != other.index_;
  }

 private:
  View view_;
  size_t index_;
};

}  // namespace dynpb::internal

#endif  // DYNPB_INTERNAL_INDEX_ITERATOR_H_
