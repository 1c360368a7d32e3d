// One program with both runtimes: libprotobuf makes a descriptor set and a
// message, and dynpb reads them and writes the message back.

#include <cstdint>
#include <iostream>
#include <string>

#include "dynpb/dynamic_message.h"
#include "dynpb/load_schema.h"
#include "google/protobuf/descriptor.pb.h"
#include "google/protobuf/duration.pb.h"

int main() {
  google::protobuf::Duration theirs;
  theirs.set_seconds(90);
  google::protobuf::FileDescriptorSet set;
  google::protobuf::Duration::descriptor()->file()->CopyTo(set.add_file());

  const auto pool =
      dynpb::LoadSchemaFromMemory({{"set", set.SerializeAsString()}}).value();
  dynpb::DynamicMessage ours(*pool->FindMessage("google.protobuf.Duration"));
  std::string bytes;
  const bool ok = ours.ParseFromString(theirs.SerializeAsString()).ok() &&
                  ours.Get<int64_t>("seconds").value() == 90 &&
                  ours.Set("nanos", 5).ok() &&
                  ours.SerializeToString(&bytes).ok() &&
                  theirs.ParseFromString(bytes) && theirs.nanos() == 5;
  std::cout << "beside libprotobuf: " << ours << "\n";
  return ok ? 0 : 1;
}
