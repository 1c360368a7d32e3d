// upb, the C runtime inside protobuf, with its types loaded at run time.

#include <algorithm>
#include <cstddef>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "benchmark/benchmark.h"
#include "google/protobuf/descriptor.upb.h"
#include "tests/bench/contender.h"
#include "upb/json/decode.h"
#include "upb/json/encode.h"
#include "upb/mem/arena.hpp"
#include "upb/message/copy.h"
#include "upb/reflection/def.hpp"
#include "upb/reflection/message.h"
#include "upb/wire/decode.h"
#include "upb/wire/encode.h"

namespace dynpb::bench {
namespace {

// upb's arenas have no reset. The fastest reuse is a new arena in an old block.
class ReusedArena {
 public:
  explicit ReusedArena(size_t size) : block_(size) {}
  ReusedArena(const ReusedArena&) = delete;
  ReusedArena& operator=(const ReusedArena&) = delete;
  ~ReusedArena() { upb_Arena_Free(arena_); }

  // Frees the previous arena.
  upb_Arena* Reset() {
    upb_Arena_Free(arena_);
    arena_ = upb_Arena_Init(block_.data(), block_.size(), &upb_alloc_global);
    return arena_;
  }

 private:
  std::vector<char> block_;
  upb_Arena* arena_ = upb_Arena_New();
};

void ReadFields(const upb_Message* message, const upb_MessageDef* type,
                const upb_DefPool* pool);

// `type` is null unless the value is a message.
void ReadValue(upb_MessageValue value, const upb_MessageDef* type,
               const upb_DefPool* pool) {
  if (type != nullptr) return ReadFields(value.msg_val, type, pool);
  benchmark::DoNotOptimize(value);
}

void ReadFields(const upb_Message* message, const upb_MessageDef* type,
                const upb_DefPool* pool) {
  const upb_FieldDef* field;
  upb_MessageValue value;
  size_t position = kUpb_Message_Begin;
  while (upb_Message_Next(message, type, pool, &field, &value, &position)) {
    const upb_MessageDef* child = upb_FieldDef_MessageSubDef(field);
    if (upb_FieldDef_IsMap(field)) {
      child = upb_FieldDef_MessageSubDef(upb_MessageDef_Field(child, 1));
      upb_MessageValue key, element;
      size_t entry = kUpb_Map_Begin;
      while (upb_Map_Next(value.map_val, &key, &element, &entry)) {
        benchmark::DoNotOptimize(key);
        ReadValue(element, child, pool);
      }
    } else if (upb_FieldDef_IsRepeated(field)) {
      const size_t size = upb_Array_Size(value.array_val);
      for (size_t i = 0; i < size; ++i) {
        ReadValue(upb_Array_Get(value.array_val, i), child, pool);
      }
    } else {
      ReadValue(value, child, pool);
    }
  }
}

class UpbContender : public Contender {
 public:
  UpbContender(upb::DefPool pool, const upb_MessageDef* type)
      : pool_(std::move(pool)),
        type_(type),
        table_(upb_MessageDef_MiniTable(type)),
        extensions_(upb_DefPool_ExtensionRegistry(pool_.ptr())) {}

  Task Prepare(Operation operation, const Workload& workload) const override {
    const Messages& wire = workload.wire;
    // Memory for the arena and the JSON, so that a task never calls malloc.
    size_t room = 0;
    for (const std::string& bytes : wire) {
      room = std::max(room, 64 * bytes.size() + (size_t{64} << 10));
    }
    const auto arena = std::make_shared<ReusedArena>(room);
    const auto parse = [this](const std::string& bytes) {
      return Parse(bytes);
    };
    switch (operation) {
      case Operation::kParse:
        return Pass(wire, [this, arena](const std::string& bytes) {
          return Decode(bytes, 0, arena->Reset()) != nullptr;
        });
      case Operation::kParseAliased:
        return Pass(wire, [this, arena](const std::string& bytes) {
          return Decode(bytes, kUpb_DecodeOption_AliasString, arena->Reset()) !=
                 nullptr;
        });
      case Operation::kSerialize:
        return PassOverParsed(wire, parse, [this, arena](const Parsed& source) {
          return Encode(source.get(), arena->Reset());
        });
      case Operation::kToJson:
        return Pass(wire, [this, arena, out = std::string(room, 0)](
                              const std::string& bytes) mutable {
          return ToJson(bytes, arena->Reset(), &out);
        });
      case Operation::kFromJson:
        return Pass(workload.json, [this, arena](const std::string& json) {
          return FromJson(json, arena->Reset());
        });
      case Operation::kColdParse:
        return Pass(wire, [this](const std::string& bytes) {
          return Decode(bytes, 0, upb::Arena().ptr()) != nullptr;
        });
      case Operation::kReadFields:
        return PassOverParsed(wire, parse, [this](const Parsed& source) {
          ReadFields(source.get(), type_, pool_.ptr());
          return true;
        });
      case Operation::kMerge:
        // upb's own merge serializes and parses. Into an empty message, its
        // deep copy gives the same result faster.
        return PassOverParsed(wire, parse, [this, arena](const Parsed& source) {
          return upb_Message_DeepClone(source.get(), table_, arena->Reset()) !=
                 nullptr;
        });
      case Operation::kFirstUse:
        return FirstUse(LoadUpb, workload);
      case Operation::kExtract:
        return nullptr;
    }
    return nullptr;
  }

  size_t ArenaBytes(const std::string& wire) const override {
    const upb::Arena arena;
    if (Decode(wire, 0, arena.ptr()) == nullptr) return 0;
    return upb_Arena_SpaceAllocated(arena.ptr(), nullptr);
  }

 private:
  using Parsed = std::shared_ptr<const upb_Message>;

  // Returns null on failure.
  upb_Message* Decode(const std::string& wire, int options,
                      upb_Arena* arena) const {
    upb_Message* message = upb_Message_New(table_, arena);
    const upb_DecodeStatus status = upb_Decode(
        wire.data(), wire.size(), message, table_, extensions_, options, arena);
    return status == kUpb_DecodeStatus_Ok ? message : nullptr;
  }

  Parsed Parse(const std::string& wire) const {
    const auto arena = std::make_shared<upb::Arena>();
    return {arena, Decode(wire, 0, arena->ptr())};
  }

  bool Encode(const upb_Message* message, upb_Arena* arena) const {
    char* data;
    size_t size;
    return upb_Encode(message, table_, 0, arena, &data, &size) ==
           kUpb_EncodeStatus_Ok;
  }

  bool ToJson(const std::string& wire, upb_Arena* arena,
              std::string* out) const {
    const upb_Message* message =
        Decode(wire, kUpb_DecodeOption_AliasString, arena);
    upb::Status status;
    return message != nullptr &&
           upb_JsonEncode(message, type_, pool_.ptr(), 0, out->data(),
                          out->size(), status.ptr()) < out->size();
  }

  bool FromJson(const std::string& json, upb_Arena* arena) const {
    upb_Message* message = upb_Message_New(table_, arena);
    upb::Status status;
    return upb_JsonDecode(json.data(), json.size(), message, type_, pool_.ptr(),
                          0, arena, status.ptr()) &&
           Encode(message, arena);
  }

  upb::DefPool pool_;
  const upb_MessageDef* type_;
  const upb_MiniTable* table_;
  const upb_ExtensionRegistry* extensions_;
};

}  // namespace

std::unique_ptr<Contender> LoadUpb(const Workload& workload) {
  const upb::Arena arena;
  const auto* set = google_protobuf_FileDescriptorSet_parse(
      workload.descriptor_set.data(), workload.descriptor_set.size(),
      arena.ptr());
  if (set == nullptr) return nullptr;
  size_t count;
  const auto* files = google_protobuf_FileDescriptorSet_file(set, &count);
  upb::DefPool pool;
  upb::Status status;
  for (size_t i = 0; i < count; ++i) {
    if (!pool.AddFile(files[i], &status)) return nullptr;
  }
  const upb_MessageDef* type =
      pool.FindMessageByName(workload.type.c_str()).ptr();
  if (type == nullptr) return nullptr;
  return std::make_unique<UpbContender>(std::move(pool), type);
}

}  // namespace dynpb::bench
