#include "src/descriptor_set/records.h"

#include "absl/base/casts.h"
#include "src/base/status.h"
#include "src/wire/record.h"

namespace dynpb::internal {
namespace {

constexpr int kUninterpretedOption = 999;

OptionNamePart ReadNamePart(SetRecords records) {
  enum { kName = 1, kIsExtension };
  OptionNamePart part;
  while (records.Next()) {
    if (records.number() == kName) part.name = records.String();
    if (records.number() == kIsExtension) part.is_extension = records.Bool();
  }
  return part;
}

}  // namespace

void SetContext::Fail(std::string_view name, const absl::Status& status) {
  if (!failed) diagnostics.Report({nullptr, {}, name}, status);
  failed = true;
}

bool SetRecords::Next() {
  if (next_ == end_ || context_.failed) return false;
  constexpr int kGroupDepth = Limits().max_depth;
  const Scan scan = ScanRecord(next_, end_, kGroupDepth, &record_);
  if (!scan.ok()) {
    const auto offset = static_cast<size_t>(scan.at - context_.set.data());
    Fail(FaultStatus(scan.fault, offset, kGroupDepth));
  }
  next_ = scan.at;
  return scan.ok();
}

bool SetRecords::Expect(WireType type) {
  if (record_.type == type) return true;
  Fail(Invalid("field ", number(), " has the wrong wire type at byte ",
               record_.bytes.data() - context_.set.data()));
  return false;
}

std::string_view SetRecords::String() {
  return Expect(WireType::kLengthDelimited) ? record_.payload : "";
}

uint64_t SetRecords::Varint() {
  return Expect(WireType::kVarint) ? record_.value : 0;
}

int SetRecords::Between(int lowest, int highest, std::string_view what) {
  const int32_t value = Int32();
  if (value >= lowest && value <= highest) return value;
  Fail(Invalid("there is no ", what, " with the number ", value));
  return lowest;
}

// A tool that parses source without linking it writes options in this form.
OptionStatement SetRecords::ReadStatement() {
  enum {
    kName = 2,
    kIdentifier,
    kPositive,
    kNegative,
    kDouble,
    kString,
    kLiteral
  };
  using Kind = OptionValue::Kind;
  std::vector<OptionNamePart> name;
  OptionValue value;
  for (SetRecords records(String(), &context_); records.Next();) {
    const auto text = [&](Kind kind) {
      value = {kind, false, 0, 0, records.String()};
    };
    switch (records.number()) {
      case kName:
        if (!context_.Charge(sizeof(OptionNamePart))) break;
        if (OptionNamePart* part = context_.Append(&name)) {
          *part = ReadNamePart({records.String(), &context_});
        }
        break;
      case kIdentifier:
        text(Kind::kIdentifier);
        break;
      case kString:
        text(Kind::kString);
        break;
      case kLiteral:
        text(Kind::kLiteral);
        break;
      case kPositive:
        value = {Kind::kInteger, false, records.Varint(), 0, {}};
        break;
      case kNegative:
        value = {Kind::kInteger, true, 0 - records.Varint(), 0, {}};
        break;
      case kDouble:
        records.Expect(WireType::kFixed64);
        value = {Kind::kFloat,
                 false,
                 0,
                 absl::bit_cast<double>(records.record().value),
                 {}};
        break;
      default:
        break;
    }
  }
  if (name.empty()) Fail(Invalid("an uninterpreted option has no name"));
  return {context_.scratch.CopyArray(name), value};
}

void SetRecords::AddOptions() {
  if (!options_.has_value()) options_.emplace();
  // Once as they are gathered, and once in the scratch storage.
  if (!context_.Charge(2 * String().size())) return;
  SetRecords records(String(), &context_);
  records.name_ = name_;
  while (records.Next()) {
    if (records.number() == kUninterpretedOption) {
      if (!context_.Charge(sizeof(OptionStatement))) return;
      if (OptionStatement* added = context_.Append(&statements_)) {
        *added = records.ReadStatement();
      }
    } else {
      options_->append(records.record().bytes);
    }
  }
}

OptionsModel SetRecords::Options() {
  if (!options_.has_value()) return {};
  return {context_.scratch.Copy(*options_).view(),
          context_.scratch.CopyArray(statements_)};
}

}  // namespace dynpb::internal
