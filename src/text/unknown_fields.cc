#include "src/text/unknown_fields.h"

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <optional>
#include <string_view>

#include "absl/strings/str_cat.h"
#include "src/codec/message_set.h"
#include "src/wire/varint.h"

namespace dynpb::internal {
namespace {

// How deep payloads are taken for submessages. Groups use up levels too.
constexpr int kGuessDepth = 10;

// Takes a tag and its value off `bytes`. The tags of a group come one by one.
// This is laxer than `ScanRecord`, as protoc's guess is than its parser: a tag
// or a length may have ten bytes, of which 32 bits count.
bool TakePiece(std::string_view* bytes, Record* piece) {
  const char* const end = bytes->data() + bytes->size();
  const char* p = ReadVarint(bytes->data(), end, &piece->value);
  const auto tag = static_cast<uint32_t>(piece->value);
  *piece = {TagNumber(tag), TagType(tag), 0, {}, {}, 0};
  if (p == nullptr || piece->number == 0 || piece->type > WireType::kFixed32) {
    return false;
  }
  const bool delimited = piece->type == WireType::kLengthDelimited;
  if (delimited || piece->type == WireType::kVarint) {
    p = ReadVarint(p, end, &piece->value);
    if (p == nullptr) return false;
  }
  size_t size = delimited ? static_cast<uint32_t>(piece->value) : 0;
  if (piece->type == WireType::kFixed32) size = sizeof(uint32_t);
  if (piece->type == WireType::kFixed64) size = sizeof(uint64_t);
  if (size > static_cast<size_t>(end - p)) return false;
  if (!delimited) std::memcpy(&piece->value, p, size);
  piece->payload = {p, size};
  bytes->remove_prefix(static_cast<size_t>(p - bytes->data()) + size);
  return true;
}

bool LooksLikeMessage(std::string_view bytes, int levels) {
  if (bytes.empty() || levels <= 0) return false;
  int groups[kGuessDepth];
  int open = 0;
  for (Record piece; !bytes.empty();) {
    if (!TakePiece(&bytes, &piece)) return false;
    if (piece.type == WireType::kStartGroup) {
      if (open == levels) return false;
      groups[open++] = piece.number;
    } else if (piece.type == WireType::kEndGroup) {
      if (open == 0 || groups[--open] != piece.number) return false;
    }
  }
  return open == 0;
}

void PrintPieces(std::string_view bytes, int levels, TextWriter& writer);

// `piece` is no tag of a group.
void PrintValue(const Record& piece, int levels, TextWriter& writer) {
  writer.StartField();
  writer.Number(piece.number);
  const bool delimited = piece.type == WireType::kLengthDelimited;
  if (delimited && LooksLikeMessage(piece.payload, levels)) {
    writer.Open();
    PrintPieces(piece.payload, levels - 1, writer);
    writer.Close();
    return;
  }
  writer.StartValue();
  if (delimited) {
    writer.String(piece.payload, Escaping::kAscii);
  } else if (piece.type == WireType::kVarint) {
    writer.Number(piece.value);
  } else {
    const bool narrow = piece.type == WireType::kFixed32;
    writer.Word(absl::StrCat(
        "0x",
        absl::Hex(piece.value, narrow ? absl::kZeroPad8 : absl::kZeroPad16)));
  }
  writer.EndField();
}

// Only a payload recurses, so groups of any depth take one pass and no stack.
void PrintPieces(std::string_view bytes, int levels, TextWriter& writer) {
  for (Record piece; !writer.overflowed() && TakePiece(&bytes, &piece);) {
    if (piece.type == WireType::kStartGroup) {
      writer.StartField();
      writer.Number(piece.number);
      writer.Open();
      --levels;
    } else if (piece.type == WireType::kEndGroup) {
      writer.Close();
      ++levels;
    } else {
      PrintValue(piece, levels, writer);
    }
  }
}

// A MessageSet's item as the record of an ordinary extension.
std::optional<Record> AsItem(const Record& record) {
  if (MakeTag(record.number, record.type) != kSetItemTag) return {};
  const SetItemParts parts = SplitSetItem(record.payload, {});
  if (!parts.type_id || !parts.payload) return {};
  Record item;
  item.number = *parts.type_id;
  item.type = WireType::kLengthDelimited;
  item.payload = *parts.payload;
  return item;
}

}  // namespace

void PrintUnknownField(const Record& record, TextWriter& writer) {
  PrintPieces(record.bytes, kGuessDepth, writer);
}

void PrintUnknownEnum(const Record& record, TextWriter& writer) {
  if (record.type != WireType::kVarint)
    return PrintUnknownField(record, writer);
  Record narrowed = record;
  narrowed.value = static_cast<uint64_t>(static_cast<int32_t>(record.value));
  PrintValue(narrowed, kGuessDepth, writer);
}

void PrintUnknownItem(const Record& record, TextWriter& writer) {
  if (const std::optional<Record> item = AsItem(record)) {
    PrintValue(*item, kGuessDepth, writer);
  } else {
    PrintUnknownField(record, writer);
  }
}

}  // namespace dynpb::internal
