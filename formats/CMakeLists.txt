# The library takes its header alone, and loads it on first use.
pkg_check_modules(SNDFILE REQUIRED IMPORTED_TARGET sndfile)

ctg_sources(sources)
list(FILTER sources EXCLUDE REGEX "/formats/drawing/[^/]*$")
add_library(ctgformats OBJECT ${sources})
set_target_properties(ctgformats PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_compile_options(ctgformats PRIVATE -fno-semantic-interposition)
target_include_directories(ctgformats PRIVATE ${SNDFILE_INCLUDE_DIRS} ${CTG_LINKED_INCLUDE_DIRS})
target_sources(ctg PRIVATE $<TARGET_OBJECTS:ctgformats>)
target_sources(ctgshared PRIVATE $<TARGET_OBJECTS:ctgformats>)

# The library with its internal headers, for the tools and the tests.
add_library(ctginternal INTERFACE)
target_include_directories(ctginternal INTERFACE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/lib
                                                 ${PROJECT_SOURCE_DIR}/lib/include)
target_compile_definitions(ctginternal INTERFACE CTG_VERSION="${PROJECT_VERSION}")
target_link_libraries(ctginternal INTERFACE ctg)
target_include_directories(ctgformats PRIVATE $<TARGET_PROPERTY:ctginternal,INTERFACE_INCLUDE_DIRECTORIES>)
target_compile_definitions(ctgformats PRIVATE CTG_VERSION="${PROJECT_VERSION}")

# These are loaded on first use, so only their headers are needed here, and the name by which to
# load the version that the headers describe. scripts/packaging.cmake reads NAME_SOVERSION.
foreach(name zip expat matio)
  string(TOUPPER ${name} upper)
  pkg_search_module(${upper} REQUIRED lib${name} ${name})
  find_library(${upper}_LIBRARY ${name} HINTS ${${upper}_LIBRARY_DIRS} REQUIRED)
  get_filename_component(soname ${${upper}_LIBRARY} REALPATH)
  if(soname MATCHES "/(lib${name}\\.so\\.([0-9]+))[.0-9]*$")
    set(soname ${CMAKE_MATCH_1})
    set(${upper}_SOVERSION ${CMAKE_MATCH_2} PARENT_SCOPE)
  endif()
  list(APPEND sonames CTG_${upper}_SONAME="${soname}")
  list(APPEND headers ${${upper}_INCLUDE_DIRS})
endforeach()
set(loading ${sources})
list(FILTER loading INCLUDE REGEX "/formats/(excel|matlab)/[^/]*$")
set_source_files_properties(${loading} PROPERTIES COMPILE_DEFINITIONS "${sonames}"
                                                  INCLUDE_DIRECTORIES "${headers}")

add_subdirectory(drawing)
ctg_unit_tests(ctginternal ctgdrawing PkgConfig::SNDFILE)

# Without libFuzzer the targets are still compiled, so that they do not rot.
file(GLOB_RECURSE fuzzers CONFIGURE_DEPENDS *_fuzz.c)
if(CTG_FUZZ)
  foreach(source IN LISTS fuzzers)
    get_filename_component(name ${source} NAME_WE)
    add_executable(${name} ${source})
    target_link_libraries(${name} PRIVATE ctginternal -fsanitize=fuzzer)
  endforeach()
elseif(CTG_TESTS)
  add_library(fuzzers OBJECT ${fuzzers})
  target_link_libraries(fuzzers PRIVATE ctginternal)
endif()
