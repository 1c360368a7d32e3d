// The punctuation, indentation and literals of printed text.

#ifndef DYNPB_SRC_TEXT_WRITER_H_
#define DYNPB_SRC_TEXT_WRITER_H_

#include <charconv>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <string>
#include <string_view>

namespace dynpb::internal {

enum class Escaping : uint8_t {
  kAscii,  // Only printable ASCII stands for itself.
  kUtf8,   // So does valid UTF-8 that is no control character.
};

// A field is `StartField` and its name. Then follow either `StartValue`, one
// literal and `EndField`, or `Open`, any number of fields and `Close`.
class TextWriter {
 public:
  TextWriter(bool single_line, size_t max_size)
      : single_line_(single_line), max_size_(max_size) {}

  void StartField() {
    if (!single_line_) {
      text_.append(2 * level_, ' ');
    } else if (!text_.empty()) {
      text_.push_back(' ');
    }
  }
  void StartValue() { Word(": "); }
  void EndField() {
    if (!single_line_) text_.push_back('\n');
  }
  void Open() {
    Word(" {");
    EndField();
    ++level_;
  }
  void Close() {
    --level_;
    StartField();
    text_.push_back('}');
    EndField();
  }

  void Word(std::string_view word) { text_.append(word); }
  void Number(bool value) { Word(value ? "true" : "false"); }
  void Number(float value);
  void Number(double value);
  template <typename Integer>
  void Number(Integer value) {
    char digits[20];
    text_.append(digits, std::to_chars(digits, std::end(digits), value).ptr);
  }
  void String(std::string_view bytes, Escaping escaping);

  // Whether the text has passed its largest size. It is then cut short, and the
  // caller should stop.
  bool overflowed() const { return text_.size() > max_size_; }

  std::string& text() { return text_; }

 private:
  void Escape(char byte);

  std::string text_;
  size_t level_ = 0;
  bool single_line_;
  size_t max_size_;
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_TEXT_WRITER_H_
