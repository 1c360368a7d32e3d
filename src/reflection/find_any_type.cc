#include "src/reflection/find_any_type.h"

#include "src/descriptor/pool_data.h"
#include "src/message/any_type.h"

namespace dynpb::internal {
namespace {

const MessageDescriptor* FindBuiltin(const DescriptorPool& pool,
                                     std::string_view name) {
  const auto find = DataOf(pool)->find_builtin_type;
  return find == nullptr ? nullptr : find(name);
}

}  // namespace

const MessageDescriptor* FindAnyType(std::string_view url,
                                     const AnyTypeFinder& find,
                                     const MessageDescriptor& any,
                                     const DescriptorPool& outermost) {
  const MessageDescriptor* type = find ? find(url) : nullptr;
  if (type != nullptr) return type;
  const std::string_view name = AnyTypeName(url);
  // A pool would accept a leading dot, which a URL doesn't have.
  if (name.empty() || name.front() == '.') return nullptr;
  const DescriptorPool& own = any.file().pool();
  type = own.FindMessage(name);
  if (type == nullptr && &outermost != &own) type = outermost.FindMessage(name);
  return type != nullptr ? type : FindBuiltin(own, name);
}

const DescriptorPool* BuiltinPool(const DescriptorPool& pool) {
  const MessageDescriptor* any = FindBuiltin(pool, "google.protobuf.Any");
  return any == nullptr ? nullptr : &any->file().pool();
}

}  // namespace dynpb::internal
