# The example has nothing to build. Its test needs nginx with Lua, and Node.js.

if(NOT EXISTS /usr/lib/nginx/modules/ngx_http_lua_module.so
    OR NOT TARGET dynpb_c OR CMAKE_CXX_FLAGS MATCHES "-fsanitize")
  return()
endif()

add_test(NAME lua_example
  COMMAND env DYNPB_LIBRARY=$<TARGET_FILE:dynpb_c>
    ${PROJECT_SOURCE_DIR}/examples/gateway/test/run.sh
    ${PROJECT_BINARY_DIR}/examples/gateway/test
    ${CMAKE_CURRENT_SOURCE_DIR}/test.js)
set_tests_properties(lua_example PROPERTIES
  LABELS gateway SKIP_RETURN_CODE 77 TIMEOUT 300 RESOURCE_LOCK npm)
