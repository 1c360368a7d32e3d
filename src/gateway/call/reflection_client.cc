#include "dynpb/reflection_client.h"

#include <cstddef>
#include <deque>
#include <optional>
#include <utility>

#include "absl/strings/match.h"
#include "dynpb/wire.h"
#include "src/base/hash_table.h"
#include "src/base/status.h"
#include "src/descriptor/name_map.h"
#include "src/gateway/call/reflection_messages.h"

namespace dynpb {
namespace {

using internal::Cat;
using Question = internal::ReflectionQuestion;
using Kind = Question::Kind;
using TextSet = internal::HashSet<std::string, internal::NameHash>;

// These end the talk with a server that keeps naming new files or types.
constexpr size_t kMostQuestions = 100'000;
constexpr int kMostLoads = 16;

// The types that the services' messages can hold, and that may be extended.
std::vector<const MessageDescriptor*> ExtendableTypes(
    const ReflectedSchema& schema) {
  std::vector<const MessageDescriptor*> types;
  internal::HashSet<const MessageDescriptor*> seen;
  const auto add = [&](const MessageDescriptor* type) {
    if (type != nullptr && seen.insert(type).second) types.push_back(type);
  };
  for (const std::string& name : schema.services) {
    for (const auto& method : schema.pool->FindService(name)->methods()) {
      add(&method.input_type());
      add(&method.output_type());
    }
  }
  std::vector<const MessageDescriptor*> extendable;
  for (size_t next = 0; next < types.size();) {
    const MessageDescriptor& type = *types[next++];
    for (const FieldDescriptor& field : type.fields())
      add(field.message_type());
    if (type.extension_ranges().empty()) continue;
    extendable.push_back(&type);
    for (const FieldDescriptor* field : schema.pool->FindAllExtensions(type)) {
      add(field->message_type());
    }
  }
  return extendable;
}

}  // namespace

class ReflectionClient::State {
 public:
  State(const std::vector<std::string>& services, LoadOptions options)
      : options_(std::move(options)) {
    options_.repair_descriptors = true;
    for (const std::string& service : services) AskForService(service);
    if (services.empty()) Ask({Kind::kServices, "*"});
  }

  bool is_v1alpha() const { return is_v1alpha_; }

  bool NextRequest(std::string* request) {
    if (is_waiting_) return false;
    while (status_.ok() && !is_complete_) {
      if (questions_.empty()) {
        status_ = Load();
      } else if (IsAnswered(questions_.front())) {
        questions_.pop_front();
      } else {
        *request = questions_.front().Serialize();
        is_waiting_ = true;
        break;
      }
    }
    return is_waiting_;
  }

  void OnResponse(std::string_view response) {
    if (!std::exchange(is_waiting_, false)) {
      status_.Update(absl::InternalError("the server answers no question"));
      return;
    }
    has_answers_ = true;
    const Question question = std::move(questions_.front());
    questions_.pop_front();
    status_.Update(Read(question, response));
  }

  bool OnEnd(const absl::Status& status) {
    is_waiting_ = false;
    if (absl::IsUnimplemented(status) && !has_answers_ && !is_v1alpha_) {
      is_v1alpha_ = true;
      return true;
    }
    if (!is_complete_) {
      status_.Update(status);
      status_.Update(absl::UnavailableError("the stream has ended early"));
    }
    return false;
  }

  absl::StatusOr<ReflectedSchema> schema() const {
    if (!status_.ok()) return internal::At("server reflection", status_);
    if (is_complete_) return schema_;
    return absl::FailedPreconditionError("server reflection is not finished");
  }

 private:
  // Returns false for a question that has been put before.
  bool Ask(Question question) {
    const std::string bytes = question.Serialize();
    if (asked_.contains(bytes)) return false;
    if (asked_.size() == kMostQuestions) {
      status_.Update(absl::ResourceExhaustedError("the schema has no end"));
    }
    status_.Update(Charge(bytes.size()));
    if (!status_.ok()) return false;
    asked_.insert(bytes);
    questions_.push_back(std::move(question));
    return true;
  }

  void AskForService(std::string_view name) {
    if (Ask({Kind::kFileOfSymbol, std::string(name)})) {
      services_.emplace_back(name);
    }
  }

  // Most servers send a file's imports along with it.
  bool IsAnswered(const Question& question) const {
    return question.kind == Kind::kFileByName &&
           file_names_.contains(question.subject);
  }

  absl::Status Read(const Question& question, std::string_view response) {
    DYNPB_ASSIGN_OR_RETURN(const internal::ReflectionAnswer answer,
                           internal::ParseReflectionAnswer(response));
    // What else is missing may be built in, or may not matter. The load tells.
    if (question.kind == Kind::kServices) {
      DYNPB_RETURN_IF_ERROR(answer.error);
      for (const std::string_view name : answer.services) {
        if (!absl::StartsWith(internal::ToAbsl(name), "grpc.reflection.")) {
          AskForService(name);
        }
      }
    } else if (question.kind == Kind::kExtensionNumbers) {
      const DescriptorPool& pool = *schema_.pool;
      const MessageDescriptor& type = *pool.FindMessage(question.subject);
      for (const int number : answer.extension_numbers) {
        if (pool.FindExtension(type, number) != nullptr) continue;
        Ask({Kind::kFileOfExtension, question.subject, number});
      }
    }
    for (const std::string_view file : answer.files) {
      DYNPB_RETURN_IF_ERROR(AddFile(file));
    }
    return absl::OkStatus();
  }

  absl::Status AddFile(std::string_view bytes) {
    DYNPB_ASSIGN_OR_RETURN(const internal::FileOutline file,
                           internal::ParseFileOutline(bytes));
    if (!file_names_.emplace(file.name).second) return absl::OkStatus();
    DYNPB_RETURN_IF_ERROR(Charge(bytes.size()));
    for (const std::string_view import : file.imports) {
      Ask({Kind::kFileByName, std::string(import)});
    }
    // A descriptor set is its files, each as field 1.
    RecordWriter writer(&set_[0].contents);
    writer.Bytes(1, bytes);
    return writer.status();
  }

  // Counts the table entries that each name or file takes too.
  absl::Status Charge(size_t size) {
    const size_t most = options_.limits.max_schema_file_bytes;
    size_ += size + 2 * sizeof(std::string);
    if (size_ <= most) return absl::OkStatus();
    return absl::ResourceExhaustedError(
        Cat("the schema is larger than max_schema_file_bytes (", most, ")"));
  }

  // Only a pool tells which types need their extensions, and those may bring
  // more types. So this runs whenever the questions run out.
  absl::Status Load() {
    const size_t size = set_[0].contents.size();
    if (std::exchange(loaded_size_, size) == size) {
      is_complete_ = true;
      return absl::OkStatus();
    }
    if (++loads_ > kMostLoads) {
      return absl::ResourceExhaustedError("the extensions have no end");
    }
    schema_ = {};
    DYNPB_ASSIGN_OR_RETURN(schema_.pool, LoadSchemaFromMemory(set_, options_));
    for (const std::string& name : services_) {
      const bool is_described = schema_.pool->FindService(name) != nullptr;
      (is_described ? schema_.services : schema_.skipped_services)
          .push_back(name);
    }
    for (const MessageDescriptor* type : ExtendableTypes(schema_)) {
      Ask({Kind::kExtensionNumbers, std::string(type->full_name())});
    }
    return status_;
  }

  LoadOptions options_;
  bool is_v1alpha_ = false;
  bool has_answers_ = false;
  bool is_waiting_ = false;  // For the answer to the first of `questions_`.
  bool is_complete_ = false;
  absl::Status status_;

  std::deque<Question> questions_;
  TextSet asked_;  // Serialized.
  std::vector<std::string> services_;
  TextSet file_names_;
  std::vector<SchemaFile> set_ = {{"reflection", ""}};
  size_t size_ = 0;

  std::optional<size_t> loaded_size_;  // Of the set, at the last load.
  int loads_ = 0;
  ReflectedSchema schema_;
};

ReflectionClient::ReflectionClient(const std::vector<std::string>& services,
                                   const LoadOptions& options)
    : state_(std::make_unique<State>(services, options)) {}

ReflectionClient::~ReflectionClient() = default;

std::string_view ReflectionClient::grpc_path() const {
  return state_->is_v1alpha()
             ? "/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo"
             : "/grpc.reflection.v1.ServerReflection/ServerReflectionInfo";
}

bool ReflectionClient::NextRequest(std::string* request) {
  return state_->NextRequest(request);
}

void ReflectionClient::OnResponse(std::string_view response) {
  state_->OnResponse(response);
}

bool ReflectionClient::OnEnd(const absl::Status& status) {
  return state_->OnEnd(status);
}

absl::StatusOr<ReflectedSchema> ReflectionClient::schema() const {
  return state_->schema();
}

}  // namespace dynpb
