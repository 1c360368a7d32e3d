// Spells a descriptor's options as `.proto` source does.

#ifndef DYNPB_SRC_CLI_PROTO_SOURCE_OPTIONS_H_
#define DYNPB_SRC_CLI_PROTO_SOURCE_OPTIONS_H_

#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "dynpb/descriptor.h"
#include "dynpb/dynamic_message.h"
#include "dynpb/limits.h"
#include "src/cli/proto_source/names.h"
#include "src/descriptor/file_model.h"

namespace dynpb::internal {

// `bytes` in double quotes, with escapes for all but printable ASCII.
std::string StringLiteral(std::string_view bytes);

class OptionSpeller {
 public:
  // The arguments must outlive the speller.
  OptionSpeller(const DescriptorPool& pool, const ProtoNames& names,
                const Limits& limits)
      : pool_(pool), names_(names), limits_(limits) {}

  // One "name = value" for each option. A long message takes several lines.
  std::vector<std::string> Spell(const OptionsModel& options, Target target,
                                 std::string_view scope);

  // Whether any option was left out, as the pool doesn't declare it.
  bool met_unknown_options() const { return met_unknown_options_; }
  // The first failure.
  const absl::Status& status() const { return status_; }

 private:
  void SpellFields(MessageView message, std::string_view prefix,
                   std::string_view scope, std::vector<std::string>* out);
  std::string SpellValue(const FieldDescriptor& field, const Value& value);
  std::string SpellMessage(MessageView message);

  const DescriptorPool& pool_;
  const ProtoNames& names_;
  const Limits& limits_;
  bool met_unknown_options_ = false;
  absl::Status status_;
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_CLI_PROTO_SOURCE_OPTIONS_H_
