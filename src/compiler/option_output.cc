#include "src/compiler/option_output.h"

#include "dynpb/binary_options.h"
#include "dynpb/wire.h"
#include "src/codec/parser.h"
#include "src/codec/serializer.h"
#include "src/compiler/options_type.h"
#include "src/message/layout.h"
#include "src/message/root.h"

namespace dynpb::internal {

// `bytes` has been parsed as a `type`, so its depth is within the limit.
void OptionOutput::Strip(const MessageDescriptor& type, std::string_view bytes,
                         std::string* out) {
  RecordReader reader(bytes, {limits_});
  for (Record record; reader.Next(&record);) {
    const FieldDescriptor* field = FindFieldOrExtension(type, record.number);
    if (field != nullptr && traits_.Of(*field).source_retention) continue;
    // protoc doesn't look into groups.
    if (field != nullptr && field->type() == FieldType::kMessage &&
        record.type == WireType::kLengthDelimited) {
      std::string inner;
      Strip(*field->message_type(), record.payload, &inner);
      RecordWriter(out).Bytes(record.number, inner);
    } else {
      out->append(record.bytes);
    }
  }
}

std::optional<std::string_view> OptionOutput::Rewrite(
    Target target, std::string_view options) {
  if (options.empty()) return options;
  const Layout& layout = Layout::Of(OptionsType(pool_, target));
  const std::unique_ptr<Root, void (*)(Root*)> root(Root::New(layout),
                                                    Root::Delete);
  ParseOptions parse;
  parse.allow_partial = true;
  parse.alias_input = true;
  parse.limits = limits_;
  SerializeOptions serialize;
  serialize.allow_partial = true;
  serialize.deterministic = true;
  serialize.limits = limits_;
  result_.clear();
  const auto strip = [&](const Serialized& bytes) {
    Strip(layout.type(), bytes.ToString(), &result_);
  };
  if (!MergeBinary(options, layout, root->message(), root->arena(), parse)
           .ok() ||
      !SerializeBinary(layout, root->message(), serialize, strip).ok()) {
    return options;
  }
  if (result_.empty()) return std::nullopt;
  return result_;
}

}  // namespace dynpb::internal
