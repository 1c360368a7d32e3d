// Loads the descriptor sets of a proto_library, which Bazel names as arguments.

#include <iostream>
#include <string>
#include <vector>

#include "dynpb/load_schema.h"

int main(int argc, char** argv) {
  const auto pool =
      dynpb::LoadSchema(std::vector<std::string>(argv + 1, argv + argc));
  std::cout << pool.status() << "\n";
  return pool.ok() && (*pool)->FindMessage("Order") != nullptr &&
                 (*pool)->FindMessage("Line") != nullptr
             ? 0
             : 1;
}
