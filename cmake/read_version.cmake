# Sets `out` to the version that `header` defines, so that it is written once.
function(dynpb_read_version header out)
  file(STRINGS ${CMAKE_CURRENT_SOURCE_DIR}/${header} line
    REGEX "^#define DYNPB_VERSION_STRING ")
  string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${line}")
  set(${out} ${version} PARENT_SCOPE)
endfunction()
