#include "src/compiler/parse/parser.h"

#include <cstddef>
#include <string_view>

#include "src/base/status.h"
#include "src/compiler/parse/option.h"
#include "src/compiler/parse/token_reader.h"
#include "src/compiler/parse/types.h"

namespace dynpb::internal {
namespace {

// A file without this statement is proto2.
bool ParseEdition(TokenReader& in, FileModel* file) {
  file->at = in.at();
  const bool is_edition = in.TryConsume("edition");
  if (!is_edition && !in.TryConsume("syntax")) return true;
  if (!in.Expect('=')) return false;
  const char* const at = in.at();
  std::string_view name;
  if (!in.String("a string", &name)) return false;
  const std::optional<Edition> edition = FindEdition(name);
  if (!edition.has_value() || is_edition != (*edition >= Edition::k2023)) {
    return in.Fail(at, is_edition ? Cat("unknown edition ", Quoted(name),
                                        "; dynpb knows 2023, 2024 and 2026")
                                  : Cat("unknown syntax ", Quoted(name),
                                        "; dynpb knows proto2 and proto3"));
  }
  file->edition = *edition;
  return in.Expect(';');
}

bool ParsePackage(TokenReader& in, FileModel* file) {
  if (file->package_at != nullptr) {
    return in.Fail(in.at(), "the file already has a package");
  }
  file->package_at = in.at();
  return in.DottedName("a package name", &file->package) && in.Expect(';');
}

bool ParseImport(TokenReader& in, std::vector<ImportModel>* imports) {
  ImportModel import;
  if (in.TryConsume("public")) {
    import.kind = ImportKind::kPublic;
  } else if (in.TryConsume("weak")) {
    import.kind = ImportKind::kWeak;
  } else if (in.TryConsume("option")) {
    import.kind = ImportKind::kOption;
  }
  import.at = in.at();
  if (import.kind != ImportKind::kOption && !imports->empty() &&
      imports->back().kind == ImportKind::kOption) {
    return in.Fail(import.at,
                   "this import must come before any \"import option\"");
  }
  if (!in.String("a file name in quotes", &import.name) ||
      in.Append(imports) == nullptr)
    return false;
  imports->back() = import;
  return in.Expect(';');
}

// `(stream Type)`
bool ParseParameter(TokenReader& in, bool* streaming, std::string_view* type,
                    const char** at) {
  if (!in.Expect('(')) return false;
  *streaming = in.TryConsume("stream");
  *at = in.at();
  return ParseMessageName(in, type) && in.Expect(')');
}

bool ParseMethod(TokenReader& in, MethodModel* method) {
  if (!in.Expect("rpc")) return false;
  method->at = in.at();
  if (!in.Identifier("a method name", &method->name) ||
      !ParseParameter(in, &method->client_streaming, &method->input_type,
                      &method->input_at) ||
      !in.Expect("returns") ||
      !ParseParameter(in, &method->server_streaming, &method->output_type,
                      &method->output_at)) {
    return false;
  }
  if (!in.Is('{')) return in.Expect(';');
  OptionList options(&in);
  const bool closed =
      in.Block([&] { return in.TryConsume(';') || options.ParseStatement(); });
  method->options = options.ToModel();
  method->options.bytes = "";  // To protoc, even an empty block is options.
  return closed;
}

bool ParseService(TokenReader& in, ServiceModel* service) {
  service->at = in.at();
  OptionList options(&in);
  const bool closed =
      in.Identifier("a service name", &service->name) && in.Block([&] {
        if (in.TryConsume(';')) return true;
        if (in.Is("option")) return options.ParseStatement();
        MethodModel* method = in.Append(&service->methods);
        return method != nullptr && ParseMethod(in, method);
      });
  service->options = options.ToModel();
  return closed;
}

void ParseStatements(TokenReader& in, FileModel* file) {
  TypeParser types(&in, file->edition);
  OptionList options(&in);
  const auto statement = [&] {
    if (in.TryConsume(';')) return true;
    if (types.AtMember()) return types.ParseMember(Members(file));
    if (in.Is("option")) return options.ParseStatement();
    if (in.TryConsume("import")) return ParseImport(in, &file->imports);
    if (in.TryConsume("package")) return ParsePackage(in, file);
    if (in.TryConsume("service")) {
      ServiceModel* service = in.Append(&file->services);
      return service != nullptr && ParseService(in, service);
    }
    if (in.Is("syntax") || in.Is("edition")) {
      return in.Fail(in.at(), "this must be the first statement of the file");
    }
    return in.Expected("a declaration, such as \"message\"");
  };
  while (!in.stopped()) {
    if (statement()) continue;
    in.SkipStatement();
    in.TryConsume('}');
  }
  if (in.Is(TokenKind::kError)) in.Expected("a declaration");
  file->options = options.ToModel();
}

}  // namespace

std::optional<FileModel> ParseSource(const SourceText& source, Storage* scratch,
                                     Diagnostics* diagnostics) {
  const size_t errors_before = diagnostics->count();
  TokenReader in(source.text, scratch, diagnostics);
  FileModel file;
  file.name = source.name;
  file.from_source = true;
  if (ParseEdition(in, &file)) ParseStatements(in, &file);
  if (diagnostics->count() != errors_before || diagnostics->full())
    return std::nullopt;
  return file;
}

}  // namespace dynpb::internal
