// The rules for a file as a whole: its imports, options and services.

#include <algorithm>
#include <vector>

#include "src/base/hash_table.h"
#include "src/base/status.h"
#include "src/descriptor/name_map.h"
#include "src/linker/file_link.h"

namespace dynpb::internal {
namespace {

// Finds options that can mark a field for redaction: those that lead to an enum
// with a `debug_redact` value. A program must link such an option to obey it.
class RedactionFinder {
 public:
  explicit RedactionFinder(const FileDescriptor& file) {
    AddExtensions(file.extensions(), file.messages());
  }

  bool Found() {
    while (!queue_.empty()) {
      const FieldDescriptor& field = *queue_.back();
      queue_.pop_back();
      if (const auto* type = field.message_type(); FirstVisit(type)) {
        Add(type->fields());
      }
      if (const auto* type = field.enum_type(); FirstVisit(type)) {
        if (Redacts(*type)) return true;
      }
    }
    return false;
  }

  size_t steps() const { return steps_; }

 private:
  bool FirstVisit(const void* type) {
    return type != nullptr && visited_.insert(type).second;
  }

  void Add(absl::Span<const FieldDescriptor> fields) {
    for (const FieldDescriptor& field : fields) queue_.push_back(&field);
    steps_ += 1 + fields.size();
  }

  void AddExtensions(absl::Span<const FieldDescriptor> extensions,
                     absl::Span<const MessageDescriptor> messages) {
    Add(extensions);
    for (const MessageDescriptor& type : messages) {
      AddExtensions(type.nested_extensions(), type.nested_messages());
    }
  }

  bool Redacts(const EnumDescriptor& type) {
    for (const EnumValueDescriptor& value : type.values()) {
      const std::string_view options = DataOf(value).options.view();
      steps_ += 1 + options.size();
      if (OptionBytes(options).Flag(value_option::kDebugRedact)) return true;
    }
    return false;
  }

  std::vector<const FieldDescriptor*> queue_;
  HashSet<const void*> visited_;
  size_t steps_ = 0;
};

void CheckOptionImport(const FileLink& link, const StoredImport& import,
                       const Site& site) {
  if (link.edition() < Edition::k2024) {
    link.Error(site, "\"import option\" needs edition 2024 or later");
  }
  if (import.file == nullptr || !link.is_named || link.diagnostics.full())
    return;
  RedactionFinder finder(*import.file);
  if (finder.Found()) {
    link.Error(site, Cat(QuotedPath(import.name.view()),
                         " has an option that marks fields for redaction, so "
                         "it needs a plain import"));
  }
  link.diagnostics.Charge(site, finder.steps() * sizeof(void*));
}

void CheckImports(const FileLink& link) {
  const FileDetails& details = DetailsOf(*link.file.descriptor);
  NameSet seen;
  for (size_t i = 0; i < details.imports.size(); ++i) {
    const StoredImport& import = details.imports[i];
    const std::string_view name = import.name.view();
    const Site site{link.file.model->imports[i].at};
    if (!seen.insert(name).second) {
      link.Error(site, Cat(QuotedPath(name), " is imported twice"));
    } else if (import.kind == ImportKind::kOption) {
      CheckOptionImport(link, import, site);
    } else if (import.kind == ImportKind::kWeak &&
               link.edition() >= Edition::k2024) {
      link.Error(site,
                 "\"import weak\" ended with edition 2023; "
                 "\"import option\" may serve");
    } else if (DetailsOf(*import.file).is_lite && !details.is_lite) {
      link.Error(site, Cat("only a LITE_RUNTIME file can import ",
                           QuotedPath(name), ", which is one"));
    }
  }
}

}  // namespace

void CheckFile(const FileLink& link) {
  CheckImports(link);
  const LinkedFile& file = link.file;
  if (file.features.Is(kLegacyRequired)) {
    link.Error(file.site,
               "LEGACY_REQUIRED is for single fields, not for a file");
  }
  if (link.edition() >= Edition::k2023 &&
      file.options.Flag(file_option::kJavaStringCheckUtf8)) {
    link.Error(file.site,
               "editions replace java_string_check_utf8 with "
               "features.(pb.java).utf8_validation");
  }
  if (!link.services.empty() && DetailsOf(*file.descriptor).is_lite &&
      (file.options.Flag(file_option::kCcGenericServices) ||
       file.options.Flag(file_option::kJavaGenericServices))) {
    link.Error(link.services.front().site,
               "a LITE_RUNTIME file cannot have generic services");
  }
}

}  // namespace dynpb::internal
