# Gives the component "nginx" a .deb of its own. Include this before CPack.

set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_UNSPECIFIED_PACKAGE_NAME ${PROJECT_NAME})

set(CPACK_DEBIAN_NGINX_PACKAGE_NAME libnginx-mod-http-dynpb)
set(CPACK_DEBIAN_NGINX_PACKAGE_SECTION httpd)
set(CPACK_DEBIAN_NGINX_DESCRIPTION
  "An nginx module that serves REST/JSON, Connect and gRPC-Web before gRPC.")
set(CPACK_DEBIAN_NGINX_PACKAGE_CONTROL_EXTRA
  ${CMAKE_CURRENT_LIST_DIR}/postinst ${CMAKE_CURRENT_LIST_DIR}/postrm)
set(CPACK_DEBIAN_NGINX_PACKAGE_CONTROL_STRICT_PERMISSION ON)

# A module fits only the nginx whose headers it was built with.
set(CPACK_DEBIAN_NGINX_PACKAGE_DEPENDS nginx)
set(abi_file ${DYNPB_NGINX_SOURCE}/debian/libnginx-mod.abisubstvars)
if(EXISTS ${abi_file})
  file(STRINGS ${abi_file} abi REGEX "^nginx:abi=")
  string(REPLACE "nginx:abi=" "" CPACK_DEBIAN_NGINX_PACKAGE_DEPENDS ${abi})
endif()
