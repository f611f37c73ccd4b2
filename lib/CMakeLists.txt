# The installed pkg-config and CMake files take their dependencies from these two lists too.
set(linked_modules gsl fftw3 zlib libcjson)
set(plain_libraries fftw3_threads m ${CMAKE_DL_LIBS})
find_package(Iconv REQUIRED)
if(NOT Iconv_IS_BUILT_IN)
  list(APPEND plain_libraries iconv)
endif()
pkg_check_modules(CTG_LINKED REQUIRED IMPORTED_TARGET GLOBAL ${linked_modules})
# fftw3_threads has no file for pkg-config, and lies beside fftw3.
target_link_directories(PkgConfig::CTG_LINKED INTERFACE ${CTG_LINKED_LIBRARY_DIRS})
ctg_load_on_first_use(soxr "/lib/dsp/resampler[^/]*$")

# Compiled once, for both libraries, to which formats/ adds its own objects.
ctg_sources(sources)
add_library(ctgobjects OBJECT ${sources})
set_target_properties(ctgobjects PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_compile_options(ctgobjects PRIVATE ${direct_calls_compile})
target_compile_definitions(ctgobjects PRIVATE CTG_VERSION="${PROJECT_VERSION}")
target_include_directories(ctgobjects PRIVATE include .)
target_link_libraries(ctgobjects PRIVATE PkgConfig::CTG_LINKED Threads::Threads)

add_library(ctg STATIC $<TARGET_OBJECTS:ctgobjects>)
add_library(ctgshared SHARED $<TARGET_OBJECTS:ctgobjects>)

# The tools start faster with these linked in. An archive comes before its shared library, which
# the linker then drops. The installed libraries are not affected.
if(CTG_STATIC_NUMERIC)
  foreach(name gsl gslcblas fftw3_threads fftw3)
    find_library(ARCHIVE_${name} lib${name}.a HINTS ${CTG_LINKED_LIBRARY_DIRS})
    list(APPEND archives ${ARCHIVE_${name}})
  endforeach()
  if(NOT archives MATCHES NOTFOUND)
    target_link_libraries(ctg PRIVATE "$<BUILD_INTERFACE:${archives}>")
  endif()
endif()

foreach(library ctg ctgshared)
  target_include_directories(${library} INTERFACE
    $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  target_link_libraries(${library} PRIVATE ${plain_libraries} PkgConfig::CTG_LINKED Threads::Threads)
endforeach()

# Callers hold the structs, which a minor release may grow. So the soname has both numbers.
set_target_properties(ctgshared PROPERTIES OUTPUT_NAME ctg EXPORT_NAME ctg
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
target_link_options(ctgshared PRIVATE ${direct_calls_link})
set_target_properties(ctg PROPERTIES EXPORT_NAME static)

ctg_unit_tests(ctg PkgConfig::CTG_LINKED)

install(TARGETS ctgshared EXPORT ctgShared LIBRARY COMPONENT library NAMELINK_COMPONENT development)
install(TARGETS ctg EXPORT ctgStatic ARCHIVE COMPONENT development)
install(DIRECTORY include/ctg TYPE INCLUDE COMPONENT development)

# Paths are relative to the file itself, so that the prefix may be chosen when installing.
file(RELATIVE_PATH pkgconfig_to_include
     ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
list(JOIN linked_modules " " modules)
list(JOIN plain_libraries " -l" libraries)
configure_file(ctg.pc.in ctg.pc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/ctg.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig
        COMPONENT development)

include(CMakePackageConfigHelpers)
configure_file(ctgConfig.cmake.in ctgConfig.cmake @ONLY)
write_basic_package_version_file(ctgConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
set(package_files DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/ctg COMPONENT development)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/ctgConfig.cmake
              ${CMAKE_CURRENT_BINARY_DIR}/ctgConfigVersion.cmake ${package_files})
install(EXPORT ctgShared NAMESPACE ctg:: ${package_files})
install(EXPORT ctgStatic NAMESPACE ctg:: ${package_files})
