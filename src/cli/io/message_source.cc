#include "src/cli/io/message_source.h"

#include <utility>

#include "src/base/limit_errors.h"
#include "src/base/status.h"

namespace dynpb::internal {

MessageSource::MessageSource(const std::string& path, const Encoding& encoding,
                             const ReadOptions& options, Console* console,
                             Output* output, MessageCheck check)
    : name_(InputName(path)),
      encoding_(encoding),
      options_(options),
      check_(std::move(check)),
      console_(console),
      output_(output),
      input_(console, output),
      frames_(&input_, encoding, options,
              [this](const CallStatus& call) { return Close(call); }),
      status_(Name(input_.Open(path))) {
  if (encoding.format == Format::kBinary && !encoding.framing.has_value() &&
      input_.size() > MaxMessageBytes(options.limits)) {
    status_.Update(Name(TooLarge(options.limits)));
  }
  if (status_.ok()) frames_.Expect(input_.size());
}

bool MessageSource::Next(Frame* frame) {
  if (!status_.ok()) return false;
  good_messages_ = frames_.frame().number;
  const absl::StatusOr<bool> found = frames_.Next();
  *frame = frames_.frame();
  if (found.ok()) return *found;
  if (output_ != nullptr) status_ = output_->status();
  status_.Update(WithHint(Name(found.status()),
                          call_failed_ ? "" : Explain(found.status(), "")));
  return false;
}

absl::Status MessageSource::Close(const CallStatus& call) {
  call_failed_ = !call.ok;
  if (call_failed_) return absl::UnknownError(call.text);
  if (output_ != nullptr) output_->Flush();
  console_->Note(Cat(name_, ": ", call.text));
  return absl::OkStatus();
}

// A limit and a failure to read say all there is to say.
std::string MessageSource::Explain(const absl::Status& status,
                                   std::string_view payload) const {
  return absl::IsResourceExhausted(status) || absl::IsUnavailable(status)
             ? ""
             : Solve(LikelyCause, payload, /*has_failed=*/true);
}

std::string MessageSource::Advice() const {
  return Solve(LikelyCause, frames_.frame().payload, /*has_failed=*/false);
}

std::string MessageSource::Solve(std::string (*solver)(const Puzzle&),
                                 std::string_view payload,
                                 bool has_failed) const {
  if (!check_) return CodePageCause(payload);
  const Input::Sample sample = input_.TakeSample();
  const Encoding taken_as = {encoding_.format, frames_.framing()};
  return solver({sample.bytes, sample.is_whole, taken_as, options_, check_,
                 payload, good_messages_, has_failed});
}

void MessageSource::WarnOfMisreading() const {
  const std::string_view payload = frames_.frame().payload;
  std::string cause = IsWireFormat(encoding_.format)
                          ? MangledNumberCause(payload)
                          : CodePageCause(payload);
  if (encoding_.framing == Framing::kDelimited && payload.empty()) {
    cause = Solve(OtherReading, payload, /*has_failed=*/false);
  }
  if (!cause.empty()) console_->Warn(Name(Invalid(cause)));
}

}  // namespace dynpb::internal
