# The module's tests, in Node.js. Those that run nginx have the label "gateway".

if(NOT TARGET ngx_http_dynpb_module)
  return()
endif()

add_test(NAME nginx_exports
  COMMAND ${PROJECT_SOURCE_DIR}/tests/c/check_exports.sh
    $<TARGET_FILE:ngx_http_dynpb_module>
    ${PROJECT_SOURCE_DIR}/src/nginx/module.cc
    "^\\w+\\*? \\Kngx_\\w*module\\w*(?=(\\[\\])? =)")

set(environment NGINX_MODULE=$<TARGET_FILE:ngx_http_dynpb_module>)
if(CMAKE_CXX_FLAGS MATCHES "-fsanitize=address")
  # nginx isn't linked with the sanitizer's runtime, so that is preloaded.
  set(runtime libasan.so)
  if(CMAKE_CXX_COMPILER_ID MATCHES Clang)
    set(runtime libclang_rt.asan-${CMAKE_SYSTEM_PROCESSOR}.so)
  endif()
  execute_process(COMMAND ${CMAKE_CXX_COMPILER} -print-file-name=${runtime}
    OUTPUT_VARIABLE runtime OUTPUT_STRIP_TRAILING_WHITESPACE)
  list(APPEND environment NGINX_PRELOAD=${runtime})
elseif(CMAKE_CXX_FLAGS MATCHES "-fsanitize")
  return()
endif()

# dynpb_add_nginx_test(<name> [<variable>=<value>...] <command>...)
function(dynpb_add_nginx_test name)
  add_test(NAME nginx_${name}
    COMMAND env ${environment} ${ARGN}
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(nginx_${name} PROPERTIES LABELS gateway TIMEOUT 300)
endfunction()

dynpb_add_nginx_test(config node config_test.js)
dynpb_add_nginx_test(calls node calls_test.js)
dynpb_add_nginx_test(soak node soak.js 20)

# These use the example gateway's npm packages, back end and protocol tests.
if(NOT TARGET dynpb_command OR CMAKE_CXX_FLAGS MATCHES "-fsanitize")
  return()
endif()
set(run_with_packages DYNPB=$<TARGET_FILE:dynpb_command>
  ${PROJECT_SOURCE_DIR}/examples/gateway/test/run.sh
  ${PROJECT_BINARY_DIR}/examples/gateway/test)
foreach(version 1.1 2)
  dynpb_add_nginx_test(protocols_http${version} GATEWAY_HTTP=${version}
    GATEWAY_HOST=${CMAKE_CURRENT_SOURCE_DIR}/host.js
    ${run_with_packages} protocols_test.js)
endforeach()
dynpb_add_nginx_test(browser
  ${run_with_packages} ${CMAKE_CURRENT_SOURCE_DIR}/browser_test.js)
set_tests_properties(nginx_protocols_http1.1 nginx_protocols_http2 nginx_browser
  PROPERTIES SKIP_RETURN_CODE 77 RESOURCE_LOCK npm)
