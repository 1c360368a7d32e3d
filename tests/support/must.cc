#include "tests/support/must.h"

#include <cstdlib>
#include <iostream>

namespace dynpb::test {

void Die(std::string_view why, Caller caller) {
  std::cerr << caller.file << ":" << caller.line << ": " << why << std::endl;
  std::abort();
}

}  // namespace dynpb::test
