#include "src/gateway/call/reflection_messages.h"

#include <cstddef>

#include "absl/functional/function_ref.h"
#include "dynpb/wire.h"
#include "src/base/status.h"
#include "src/wire/varint.h"

namespace dynpb::internal {
namespace {

// The fields of a `ServerReflectionResponse`. Each is a message whose own
// fields are numbered 1 and 2.
constexpr int kFilesAnswer = 4;
constexpr int kExtensionNumbersAnswer = 5;
constexpr int kServicesAnswer = 6;
constexpr int kErrorAnswer = 7;

// Those of a `FileDescriptorProto`.
constexpr int kNameField = 1;
constexpr int kImportsField = 3;

// No list of an honest answer comes near.
constexpr size_t kMostElements = 100'000;

absl::Status ForEachRecord(
    std::string_view message,
    absl::FunctionRef<absl::Status(const Record&)> visit) {
  RecordReader reader(message);
  for (Record record; reader.Next(&record);) {
    DYNPB_RETURN_IF_ERROR(visit(record));
  }
  return reader.status();
}

template <typename T>
absl::Status Add(T element, std::vector<T>& list) {
  if (list.size() == kMostElements) {
    return absl::ResourceExhaustedError("a list has too many elements");
  }
  list.push_back(element);
  return absl::OkStatus();
}

absl::Status AddNumbers(const Record& record, std::vector<int>& numbers) {
  if (record.type == WireType::kVarint) {
    return Add(static_cast<int>(record.value), numbers);
  }
  const char* end = record.payload.data() + record.payload.size();
  for (const char* at = record.payload.data(); at != end;) {
    uint64_t number = 0;
    at = ReadVarint(at, end, &number);
    if (at == nullptr) return Invalid("malformed extension numbers");
    DYNPB_RETURN_IF_ERROR(Add(static_cast<int>(number), numbers));
  }
  return absl::OkStatus();
}

absl::Status AddService(std::string_view service, ReflectionAnswer& answer) {
  return ForEachRecord(service, [&](const Record& record) {
    return record.number == 1 ? Add(record.payload, answer.services)
                              : absl::OkStatus();
  });
}

absl::Status ReadError(std::string_view error, ReflectionAnswer& answer) {
  auto code = absl::StatusCode::kUnknown;
  std::string_view message;
  DYNPB_RETURN_IF_ERROR(ForEachRecord(error, [&](const Record& record) {
    if (record.number == 1 && record.value > 0 &&
        record.value <=
            static_cast<uint64_t>(absl::StatusCode::kUnauthenticated)) {
      code = static_cast<absl::StatusCode>(record.value);
    }
    if (record.number == 2) message = record.payload;
    return absl::OkStatus();
  }));
  answer.error = {code, Cat("the server says ", Quoted(message))};
  return absl::OkStatus();
}

absl::Status ReadPart(const Record& part, ReflectionAnswer& answer) {
  if (part.number < kFilesAnswer || part.number > kErrorAnswer) {
    return absl::OkStatus();
  }
  if (part.number == kErrorAnswer) return ReadError(part.payload, answer);
  return ForEachRecord(part.payload, [&](const Record& record) {
    if (part.number == kFilesAnswer && record.number == 1) {
      return Add(record.payload, answer.files);
    }
    if (part.number == kExtensionNumbersAnswer && record.number == 2) {
      return AddNumbers(record, answer.extension_numbers);
    }
    if (part.number == kServicesAnswer && record.number == 1) {
      return AddService(record.payload, answer);
    }
    return absl::OkStatus();
  });
}

}  // namespace

std::string ReflectionQuestion::Serialize() const {
  std::string payload;
  if (kind == Kind::kFileOfExtension) {
    RecordWriter extension(&payload);
    extension.Bytes(1, subject);
    extension.Varint(2, static_cast<uint64_t>(extension_number));
  } else {
    payload = subject;
  }
  std::string bytes;
  RecordWriter(&bytes).Bytes(static_cast<int>(kind), payload);
  return bytes;
}

absl::StatusOr<ReflectionAnswer> ParseReflectionAnswer(std::string_view bytes) {
  ReflectionAnswer answer;
  DYNPB_RETURN_IF_ERROR(ForEachRecord(
      bytes, [&](const Record& part) { return ReadPart(part, answer); }));
  return answer;
}

absl::StatusOr<FileOutline> ParseFileOutline(std::string_view bytes) {
  FileOutline file;
  DYNPB_RETURN_IF_ERROR(ForEachRecord(bytes, [&](const Record& record) {
    if (record.number == kNameField) file.name = record.payload;
    return record.number == kImportsField ? Add(record.payload, file.imports)
                                          : absl::OkStatus();
  }));
  return file;
}

}  // namespace dynpb::internal
