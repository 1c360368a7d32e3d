// A user of dynpb::gateway, and through it of dynpb::json: takes JSON to
// binary, drops a field, and takes the rest back to JSON.

#include <iostream>
#include <string>

#include "dynpb/field_selection.h"
#include "dynpb/json.h"
#include "dynpb/load_schema.h"

int main() {
  constexpr char kSchema[] = R"(
      syntax = "proto3";
      message Login {
        string user = 1;
        string password = 2;
      })";
  const auto pool = dynpb::LoadSchemaFromMemory({{"a.proto", kSchema}}).value();
  const dynpb::MessageDescriptor& type = *pool->FindMessage("Login");
  const auto secrets = dynpb::FieldSelection::FromPaths(type, {"password"});
  dynpb::JsonTranscoder transcoder(type);
  std::string data = R"({"user": "ada", "password": "x"})";
  const bool ok = transcoder.JsonToBinary(data, &data).ok() &&
                  secrets.value().Drop(data, &data).ok() &&
                  transcoder.BinaryToJson(data, &data).ok();
  std::cout << data << "\n";
  return ok && data == R"({"user":"ada"})" ? 0 : 1;
}
