// What is behind the handles that more than one file uses.

#ifndef DYNPB_SRC_C_HANDLES_H_
#define DYNPB_SRC_C_HANDLES_H_

#include <memory>
#include <string>

#include "dynpb/c.h"
#include "dynpb/descriptor.h"
#include "dynpb/field_selection.h"
#include "dynpb/gateway.h"
#include "dynpb/load_schema.h"

struct dynpb_buffer {
  std::string bytes;
};

struct dynpb_options {
  dynpb::LoadOptions load;
  dynpb::SelectionOptions selection;
  dynpb::GatewayOptions gateway;  // Its JSON options serve transcoding too.
};

struct dynpb_schema {
  std::shared_ptr<const dynpb::DescriptorPool> pool;
};

struct dynpb_type {
  // It shares the ownership of its pool.
  std::shared_ptr<const dynpb::MessageDescriptor> descriptor;
};

namespace dynpb::c {

const dynpb_options& OrDefaults(const dynpb_options* options);

}  // namespace dynpb::c

#endif  // DYNPB_SRC_C_HANDLES_H_
