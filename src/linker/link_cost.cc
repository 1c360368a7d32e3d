#include "src/linker/link_cost.h"

#include <algorithm>
#include <tuple>
#include <vector>

namespace dynpb::internal {
namespace {

// An entry in the symbol table or in an index of the pool. A table that has
// just doubled is less than half full.
constexpr size_t kTableEntry = 72;
// The lists and the node of a package in the symbol table.
constexpr size_t kPackagePart = 256;

template <typename Linked>
struct Count {
  size_t value = 0;
};

class Tally {
 public:
  explicit Tally(const FileModel& file) {
    const auto parts = static_cast<size_t>(
        1 + std::count(file.package.begin(), file.package.end(), '.'));
    kept_ = sizeof(FileDescriptor) + file.name.size() + file.package.size() +
            (1 + parts) * kPackagePart;
    Add(file.options);
    for (const ImportModel& import : file.imports) {
      kept_ += sizeof(StoredImport) + 2 * sizeof(void*) + import.name.size();
    }
    widest_ = file.imports.size();
    AddMembers(file);
    for (const ServiceModel& service : file.services) {
      Declare<LinkedService>(service);
      kept_ += kTableEntry;
      for (const MethodModel& method : service.methods) {
        Declare<LinkedMethod>(method);
      }
    }
  }

  size_t kept() const { return kept_; }
  // A check has a few tables with an entry for each member of one type.
  size_t temporary() const { return lists_ + 2 * widest_ * kTableEntry; }

  template <typename Linked>
  void Reserve(std::vector<Linked>* list) const {
    list->reserve(std::get<Count<Linked>>(counts_).value);
  }

 private:
  void Add(const OptionsModel& options) {
    kept_ += options.bytes.value_or("").size();
    if (!options.statements.empty()) kept_ += 2 * sizeof(PendingOptions);
  }

  template <typename Linked>
  void Declare(const Declaration& model) {
    ++std::get<Count<Linked>>(counts_).value;
    lists_ += sizeof(Linked);
    kept_ += sizeof(*Linked::descriptor) + model.name.size() + kTableEntry;
    Add(model.options);
  }

  void Add(const FieldModel& field) {
    Declare<LinkedField>(field);
    kept_ += field.json_name.value_or(field.name).size();
    if (field.default_value.has_value()) {
      kept_ += sizeof(FieldDetails) + 2 * field.default_value->size();
    }
  }

  void Add(const std::vector<RangeModel>& ranges) {
    for (const RangeModel& range : ranges) Add(range.options);
    kept_ += ranges.size() * 2 * sizeof(StoredRange);
  }

  void AddType(const TypeModel& type, size_t members) {
    kept_ += kTableEntry;
    Add(type.reserved_ranges);
    for (const ReservedName& reserved : type.reserved_names) {
      kept_ += 2 * sizeof(PoolString) + reserved.name.size();
    }
    widest_ = std::max({widest_, members, type.reserved_names.size() / 2});
  }

  // `scope` is a file or a message.
  template <typename Model>
  void AddMembers(const Model& scope) {
    for (const FieldModel& extension : scope.extensions) {
      Add(extension);
      kept_ += sizeof(FieldDetails) + 3 * kTableEntry;
    }
    for (const EnumModel& type : scope.enums) {
      Declare<LinkedEnum>(type);
      AddType(type, type.values.size());
      for (const EnumValueModel& value : type.values)
        Declare<LinkedValue>(value);
    }
    for (const MessageModel& type : scope.messages) {
      Declare<LinkedMessage>(type);
      AddType(type, type.fields.size());
      Add(type.extension_ranges);
      if (!type.extension_ranges.empty()) kept_ += 5 * kTableEntry;
      for (const FieldModel& field : type.fields) Add(field);
      for (const OneofModel& oneof : type.oneofs) Declare<LinkedOneof>(oneof);
      AddMembers(type);
    }
  }

  size_t kept_ = 0;
  size_t lists_ = 0;
  size_t widest_ = 0;
  std::tuple<Count<LinkedMessage>, Count<LinkedField>, Count<LinkedOneof>,
             Count<LinkedEnum>, Count<LinkedValue>, Count<LinkedService>,
             Count<LinkedMethod>>
      counts_;
};

}  // namespace

bool ReserveMemory(const FileModel& model, FileLink* link) {
  const Tally tally(model);
  if (!link->diagnostics.Charge({}, tally.kept()) ||
      !link->diagnostics.Borrow({}, tally.temporary())) {
    return false;
  }
  tally.Reserve(&link->messages);
  tally.Reserve(&link->fields);
  tally.Reserve(&link->oneofs);
  tally.Reserve(&link->enums);
  tally.Reserve(&link->values);
  tally.Reserve(&link->services);
  tally.Reserve(&link->methods);
  return true;
}

}  // namespace dynpb::internal
