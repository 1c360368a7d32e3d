# ngx_http_dynpb_module.so, where nginx's headers are installed.

set(DYNPB_NGINX_SOURCE /usr/share/nginx/src CACHE PATH
  "nginx's source or Debian's nginx-dev, to build the module; empty for none")
include(${PROJECT_SOURCE_DIR}/cmake/shared_objects.cmake)
if(NOT DYNPB_BUILD_JSON OR NOT DYNPB_LINKS_SHARED_OBJECTS OR CMAKE_CROSSCOMPILING
    OR NOT EXISTS ${DYNPB_NGINX_SOURCE}/src/core/nginx.h)
  return()
endif()

set(nginx ${CMAKE_CURRENT_BINARY_DIR}/nginx)
add_custom_command(OUTPUT ${nginx}/objs/ngx_auto_config.h
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/configure_headers.sh
    ${DYNPB_NGINX_SOURCE} ${nginx}
  DEPENDS configure_headers.sh ${DYNPB_NGINX_SOURCE}/src/core/nginx.h
  COMMENT "Configuring nginx's headers")
add_custom_target(dynpb_nginx_headers DEPENDS ${nginx}/objs/ngx_auto_config.h)

dynpb_glob(sources *.cc)
add_library(ngx_http_dynpb_module MODULE ${sources})
dynpb_configure_shared_object(ngx_http_dynpb_module)
add_dependencies(ngx_http_dynpb_module dynpb_nginx_headers)
set(includes core event event/modules event/quic os/unix http http/modules
  http/v2 http/v3)
list(TRANSFORM includes PREPEND ${DYNPB_NGINX_SOURCE}/src/)
target_include_directories(ngx_http_dynpb_module SYSTEM PRIVATE
  ${includes} ${nginx}/objs)
set_target_properties(ngx_http_dynpb_module PROPERTIES PREFIX "")
# nginx has an `ngx_modules` too, which ASan would take for the module's.
target_link_options(ngx_http_dynpb_module PRIVATE LINKER:-Bsymbolic)

if(DYNPB_INSTALL)
  set(modules_dir lib/nginx/modules)
  install(TARGETS ngx_http_dynpb_module
    LIBRARY DESTINATION ${modules_dir} COMPONENT nginx)
  # This names the module's place in the .deb, and is only for that.
  install(FILES debian/mod-http-dynpb.conf
    DESTINATION share/nginx/modules-available COMPONENT nginx EXCLUDE_FROM_ALL)
  if(BUILD_SHARED_LIBS)
    file(RELATIVE_PATH lib_dir
      ${CMAKE_INSTALL_PREFIX}/${modules_dir} ${CMAKE_INSTALL_FULL_LIBDIR})
    set_property(TARGET ngx_http_dynpb_module
      APPEND PROPERTY INSTALL_RPATH "$ORIGIN/${lib_dir}")
  endif()
elseif(NOT PROJECT_IS_TOP_LEVEL)
  set_target_properties(ngx_http_dynpb_module PROPERTIES EXCLUDE_FROM_ALL ON)
endif()
