// One program with both runtimes. Most of it uses protoc's classes, and hands a
// message to generic code that knows no type in advance.

#include <iostream>

#include "absl/time/time.h"
#include "dynpb/diff.h"
#include "dynpb/dynamic_message.h"
#include "dynpb/generated.h"
#include "dynpb/well_known.h"
#include "google/protobuf/descriptor.pb.h"
#include "ticket.pb.h"

namespace {

// Works on any message that has such fields.
absl::Status Escalate(dynpb::MessageRef message) {
  const absl::StatusOr<dynpb::ListRef> labels = message.MutableList("labels");
  if (!labels.ok()) return labels.status();
  const absl::StatusOr<dynpb::MessageRef> due = message.Mutable("due");
  if (!due.ok()) return due.status();
  absl::Status status = labels->AppendAll({"hardware", "urgent"});
  status.Update(dynpb::SetTime(absl::FromUnixSeconds(1700000000), *due));
  return status;
}

absl::Status Run() {
  desk::Ticket ticket;
  ticket.set_id(7);
  ticket.set_title("Printer jams");

  // The schema comes from the program itself, so no file is read.
  const auto pool = dynpb::LoadGeneratedSchema<desk::Ticket>();
  if (!pool.ok()) return pool.status();
  dynpb::DynamicMessage before(*(*pool)->FindMessage("desk.Ticket"));
  absl::Status status = dynpb::FromGenerated(ticket, &before);
  std::cout << "read: " << before << "\n";

  dynpb::DynamicMessage after = before;
  status.Update(Escalate(&after));
  const auto differences = dynpb::Diff(before, after);
  if (!differences.ok()) return differences.status();
  for (const dynpb::Difference& each : *differences) std::cout << each << "\n";

  status.Update(dynpb::ToGenerated(after, &ticket));
  std::cout << "generated: " << ticket.labels_size() << " labels, due at "
            << ticket.due().seconds() << "\n";

  // The types' names are checked.
  std::cout << "refused: "
            << dynpb::ToGenerated(after, ticket.mutable_due()).message()
            << "\n";
  return status;
}

}  // namespace

int main() {
  const absl::Status status = Run();
  if (!status.ok()) std::cout << status << "\n";
  return status.ok() ? 0 : 1;
}
