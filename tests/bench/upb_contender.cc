// upb, the C runtime inside protobuf, with its types loaded at run time.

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
  ReusedArena() = default;
  ReusedArena(const ReusedArena&) = delete;
  ReusedArena& operator=(const ReusedArena&) = delete;
  ~ReusedArena() { upb_Arena_Free(arena_); }

  // Frees the previous arena. If that outgrew the block, the block grows, so
  // that a warm task never calls malloc.
  upb_Arena* Reset() {
    if (overflow_ > 0) overflow_ = upb_Arena_SpaceAllocated(arena_, nullptr);
    upb_Arena_Free(arena_);
    if (overflow_ > 0) block_.resize(2 * (block_.size() + overflow_));
    arena_ = upb_Arena_Init(block_.data(), block_.size(), &upb_alloc_global);
    return arena_;
  }

 private:
  std::vector<char> block_ = std::vector<char>(4096);
  upb_Arena* arena_ = upb_Arena_New();
  size_t overflow_ = 1;  // Bytes beyond the block. Zero once it has sufficed.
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

std::unique_ptr<Contender> Load(const Workload& workload, int decode_options);

class UpbContender : public Contender {
 public:
  UpbContender(upb::DefPool pool, const upb_MessageDef* type,
               int decode_options)
      : pool_(std::move(pool)),
        type_(type),
        table_(upb_MessageDef_MiniTable(type)),
        extensions_(upb_DefPool_ExtensionRegistry(pool_.ptr())),
        decode_options_(decode_options) {}

  Task Prepare(Operation operation, const Workload& workload) const override {
    const auto arena = std::make_shared<ReusedArena>();
    switch (operation) {
      case Operation::kParse:
        return [this, &workload, arena] {
          return Decode(workload, 0, arena->Reset()) != nullptr;
        };
      case Operation::kParseAliased:
        return [this, &workload, arena] {
          return Decode(workload, kUpb_DecodeOption_AliasString,
                        arena->Reset()) != nullptr;
        };
      case Operation::kSerialize:
        return [this, message = Parse(workload), arena] {
          return message && Encode(message.get(), arena->Reset());
        };
      case Operation::kToJson:
        return [this, &workload, arena,
                out = std::string(2 * workload.json.size() + 64, 0)]() mutable {
          return ToJson(workload, arena->Reset(), &out);
        };
      case Operation::kFromJson:
        return [this, &workload, arena] {
          return FromJson(workload, arena->Reset());
        };
      case Operation::kColdParse:
        return [this, &workload] {
          return Decode(workload, 0, upb::Arena().ptr()) != nullptr;
        };
      case Operation::kReadFields:
        return [this, message = Parse(workload)] {
          if (message) ReadFields(message.get(), type_, pool_.ptr());
          return message != nullptr;
        };
      case Operation::kMerge:
        // upb's own merge serializes and parses. Into an empty message, its
        // deep copy gives the same result faster.
        return [this, source = Parse(workload), arena] {
          return source && upb_Message_DeepClone(source.get(), table_,
                                                 arena->Reset()) != nullptr;
        };
      case Operation::kFirstUse:
        return [this, &workload] {
          const auto fresh = Load(workload, decode_options_);
          return fresh && fresh->ArenaBytes(workload) > 0;
        };
      case Operation::kExtract:
        return nullptr;
    }
    return nullptr;
  }

  size_t ArenaBytes(const Workload& workload) const override {
    const upb::Arena arena;
    if (Decode(workload, 0, arena.ptr()) == nullptr) return 0;
    return upb_Arena_SpaceAllocated(arena.ptr(), nullptr);
  }

 private:
  // This and `Parse` return null on failure.
  upb_Message* Decode(const Workload& workload, int options,
                      upb_Arena* arena) const {
    upb_Message* message = upb_Message_New(table_, arena);
    const upb_DecodeStatus status =
        upb_Decode(workload.wire.data(), workload.wire.size(), message, table_,
                   extensions_, decode_options_ | options, arena);
    return status == kUpb_DecodeStatus_Ok ? message : nullptr;
  }

  std::shared_ptr<const upb_Message> Parse(const Workload& workload) const {
    const auto arena = std::make_shared<upb::Arena>();
    return {arena, Decode(workload, 0, arena->ptr())};
  }

  bool Encode(const upb_Message* message, upb_Arena* arena) const {
    char* data;
    size_t size;
    return upb_Encode(message, table_, 0, arena, &data, &size) ==
           kUpb_EncodeStatus_Ok;
  }

  bool ToJson(const Workload& workload, upb_Arena* arena,
              std::string* out) const {
    const upb_Message* message =
        Decode(workload, kUpb_DecodeOption_AliasString, arena);
    upb::Status status;
    return message != nullptr &&
           upb_JsonEncode(message, type_, pool_.ptr(), 0, out->data(),
                          out->size(), status.ptr()) < out->size();
  }

  bool FromJson(const Workload& workload, upb_Arena* arena) const {
    upb_Message* message = upb_Message_New(table_, arena);
    upb::Status status;
    return upb_JsonDecode(workload.json.data(), workload.json.size(), message,
                          type_, pool_.ptr(), 0, arena, status.ptr()) &&
           Encode(message, arena);
  }

  upb::DefPool pool_;
  const upb_MessageDef* type_;
  const upb_MiniTable* table_;
  const upb_ExtensionRegistry* extensions_;
  int decode_options_;
};

std::unique_ptr<Contender> Load(const Workload& workload, int decode_options) {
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
  return std::make_unique<UpbContender>(std::move(pool), type, decode_options);
}

}  // namespace

std::unique_ptr<Contender> LoadUpb(const Workload& workload) {
  return Load(workload, 0);
}

std::unique_ptr<Contender> LoadUpbWithoutFastTable(const Workload& workload) {
  return Load(workload, kUpb_DecodeOption_DisableFastTable);
}

}  // namespace dynpb::bench
