// The version of dynpb that a program is compiled against.
//
//   #if DYNPB_VERSION >= 10200  // 1.2.0 or later
//
// Within one major version, source that uses only the headers outside
// `internal/` keeps compiling. The binary interface holds only within one minor
// version.
//
// A later release may add overloads, enumerators and members of structs. So set
// an option by its name, give a `switch` a default, and don't forward-declare
// what dynpb declares or take the address of its functions.

#ifndef DYNPB_VERSION_H_
#define DYNPB_VERSION_H_

#define DYNPB_VERSION_MAJOR 1
#define DYNPB_VERSION_MINOR 1
#define DYNPB_VERSION_PATCH 0
#define DYNPB_VERSION_STRING "1.1.0"

// One number that grows with each release.
#define DYNPB_VERSION                                        \
  (DYNPB_VERSION_MAJOR * 10000 + DYNPB_VERSION_MINOR * 100 + \
   DYNPB_VERSION_PATCH)

#endif  // DYNPB_VERSION_H_
