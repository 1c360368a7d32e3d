// A plug-in with its own copy of the C++ libraries, for plugin_test.cc.

#include <string>

#include "absl/status/status.h"
#include "dynpb/json.h"
#include "dynpb/load_schema.h"

// Takes `json` through the binary format and back, or to an error's text.
extern "C" void RoundTrip(std::string* json) {
  const auto pool = dynpb::LoadSchemaFromMemory(
      {{"a.proto", "syntax = 'proto3'; message A { repeated int64 n = 1; }"}});
  dynpb::JsonTranscoder transcoder(*pool.value()->FindMessage("A"));
  absl::Status status = transcoder.JsonToBinary(*json, json);
  if (status.ok()) status = transcoder.BinaryToJson(*json, json);
  if (!status.ok()) *json = status.ToString();
}
