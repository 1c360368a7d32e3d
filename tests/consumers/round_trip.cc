// A user of dynpb::dynpb alone: loads a schema and round-trips a message.

#include <cstdint>
#include <iostream>
#include <string>

#include "dynpb/dynamic_message.h"
#include "dynpb/load_schema.h"
#include "dynpb/version.h"

int main() {
  constexpr char kSchema[] = R"(
      syntax = "proto3";
      import "google/protobuf/timestamp.proto";
      message Event {
        int64 id = 1;
        google.protobuf.Timestamp time = 2;
      })";
  const auto pool = dynpb::LoadSchemaFromMemory({{"a.proto", kSchema}}).value();
  dynpb::DynamicMessage event(*pool->FindMessage("Event"));
  dynpb::DynamicMessage copy(event.descriptor());
  std::string bytes;
  const bool ok = event.Set("id", 150).ok() &&
                  event.SerializeToString(&bytes).ok() &&
                  bytes == "\x08\x96\x01" && copy.ParseFromString(bytes).ok() &&
                  copy.Get<int64_t>("id").value() == 150;
  std::cout << "dynpb " DYNPB_VERSION_STRING ": " << copy << "\n";
  return ok ? 0 : 1;
}
