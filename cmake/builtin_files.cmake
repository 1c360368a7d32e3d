# Embeds schemas/google in `target`, for src/compiler/builtin_files.cc.
function(dynpb_embed_builtin_files target)
  dynpb_glob(schemas schemas/google/*.proto)
  set(script ${PROJECT_SOURCE_DIR}/scripts/embed_schemas.sh)
  set(root ${PROJECT_BINARY_DIR}/generated)
  set(table ${root}/src/compiler/builtin_files.inc)
  file(MAKE_DIRECTORY ${root}/src/compiler)
  add_custom_command(OUTPUT ${table}
    COMMAND sh ${script} ${table} ${schemas}
    DEPENDS ${script} ${schemas}
    COMMENT "Embedding the built-in schemas"
    VERBATIM)
  target_sources(${target} PRIVATE ${table})
  set_property(SOURCE src/compiler/builtin_files.cc
    APPEND PROPERTY INCLUDE_DIRECTORIES ${root})
endfunction()
