// Visits every message below one, depth first and without recursion.
//
//   for (Walk walk(layout, message); walk.Next();) {
//     if (!walk.leaving()) Look(walk.layout(), walk.message());
//   }

#ifndef DYNPB_SRC_MESSAGE_WALK_H_
#define DYNPB_SRC_MESSAGE_WALK_H_

#include <cstddef>
#include <string>

#include "absl/container/inlined_vector.h"
#include "dynpb/internal/block.h"
#include "src/message/layout.h"

namespace dynpb::internal {

// Stops at each message twice: before and after its submessages, which come in
// the order of the wire. Map entries count as messages.
class Walk {
 public:
  Walk(const Layout& layout, const Block& message);

  bool Next();

  bool leaving() const { return leaving_; }
  const Layout& layout() const { return *levels_.back().layout; }
  const Block& message() const { return *levels_.back().message; }
  // The field that holds the message, or null for the outermost.
  const Field* field() const;

  // The way to the message, such as "lines[2].", or "" for the outermost.
  std::string Path() const;

 private:
  // A field of messages, and how many of them have been entered.
  struct Branch {
    const Field* field;
    const char* first;
    size_t count;
    size_t entered;
  };
  struct Level {
    const Layout* layout;
    const Block* message;
    size_t branches_before;
  };

  void Enter(const Layout& layout, const Block& message);

  // A level's unfinished branches, with the current one last.
  absl::InlinedVector<Branch, 32> branches_;
  absl::InlinedVector<Level, 16> levels_;
  bool started_ = false;
  bool leaving_ = false;
};

// A step of a path: a field's name, or an extension's full name in brackets.
std::string PathName(const Field& field);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_MESSAGE_WALK_H_
