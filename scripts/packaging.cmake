# Installs the tools, and describes the Debian packages. lib/ and man/ install their own files.
get_property(tools DIRECTORY cmd PROPERTY BUILDSYSTEM_TARGETS)
list(FILTER tools INCLUDE REGEX "^ctg-")
install(TARGETS ${tools} RUNTIME COMPONENT tools)
foreach(tool IN LISTS tools)
  install(FILES scripts/completion.bash RENAME ${tool} COMPONENT tools
          DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
endforeach()

if(NOT CPACK_PACKAGE_CONTACT)
  execute_process(COMMAND git log -1 "--format=%an <%ae>" WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
                  OUTPUT_VARIABLE CPACK_PACKAGE_CONTACT OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR})
set(CPACK_STRIP_FILES ON)
# Otherwise the packages' folders would take the builder's umask.
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
# It cannot see the libraries that are loaded on first use, so they are named below.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
string(JOIN ", " loaded_on_first_use libmpg123-0 libsndfile1 libsoxr0 libexpat${EXPAT_SOVERSION}
       libmatio${MATIO_SOVERSION} libzip${ZIP_SOVERSION})

set(CPACK_DEBIAN_TOOLS_PACKAGE_NAME ctg)
set(CPACK_DEBIAN_TOOLS_PACKAGE_SECTION science)
set(CPACK_DEBIAN_TOOLS_PACKAGE_DEPENDS "fonts-liberation, ${loaded_on_first_use}")
set(CPACK_DEBIAN_TOOLS_PACKAGE_SUGGESTS "bash-completion, ffmpeg, man-db")
set(CPACK_DEBIAN_TOOLS_DESCRIPTION
    "Command-line tools and their manual. For research; not a medical device.")

get_target_property(soversion ctgshared SOVERSION)
set(CPACK_DEBIAN_LIBRARY_PACKAGE_NAME libctg${soversion})
set(CPACK_DEBIAN_LIBRARY_PACKAGE_SECTION libs)
set(CPACK_DEBIAN_LIBRARY_PACKAGE_DEPENDS "${loaded_on_first_use}")
set(CPACK_DEBIAN_LIBRARY_PACKAGE_SUGGESTS ffmpeg)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
set(CPACK_DEBIAN_LIBRARY_DESCRIPTION "The shared library.")

set(CPACK_DEBIAN_DEVELOPMENT_PACKAGE_NAME libctg-dev)
set(CPACK_DEBIAN_DEVELOPMENT_PACKAGE_SECTION libdevel)
set(CPACK_DEBIAN_DEVELOPMENT_PACKAGE_DEPENDS
    "libctg${soversion} (= ${PROJECT_VERSION}), libc6-dev, libcjson-dev, libfftw3-dev, libgsl-dev, zlib1g-dev")
set(CPACK_DEBIAN_DEVELOPMENT_DESCRIPTION
    "Headers, the static library, and files for pkg-config and CMake.")

set(CPACK_DEBIAN_PYTHON_PACKAGE_NAME python3-ctg)
set(CPACK_DEBIAN_PYTHON_PACKAGE_SECTION python)
set(CPACK_DEBIAN_PYTHON_PACKAGE_SHLIBDEPS OFF)
string(JOIN ", " CPACK_DEBIAN_PYTHON_PACKAGE_DEPENDS "ctg (= ${PROJECT_VERSION})"
       "libctg${soversion} (= ${PROJECT_VERSION})" "python3 (>= 3.10)" python3-numpy python3-pandas)
set(CPACK_DEBIAN_PYTHON_PACKAGE_CONTROL_EXTRA ${PROJECT_SOURCE_DIR}/lib/python/debian/prerm)
set(CPACK_DEBIAN_PYTHON_PACKAGE_CONTROL_STRICT_PERMISSION ON)
set(CPACK_DEBIAN_PYTHON_DESCRIPTION "The Python package.")
include(CPack)
