pkg_check_modules(FORMATS REQUIRED IMPORTED_TARGET sndfile zlib libcjson)

ctg_sources(sources)
list(FILTER sources EXCLUDE REGEX "/formats/drawing/[^/]*$")
add_library(ctgformats STATIC ${sources})
# lib/ is on the path for the header-only core/array.h and core/loading.h.
target_include_directories(ctgformats PUBLIC ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/lib)
target_compile_definitions(ctgformats PUBLIC CTG_VERSION="${PROJECT_VERSION}")
target_link_libraries(ctgformats PUBLIC ctg PkgConfig::FORMATS)

add_subdirectory(drawing)
ctg_unit_tests(ctgformats ctgdrawing)

# Without libFuzzer the targets are still compiled, so that they do not rot.
file(GLOB_RECURSE fuzzers CONFIGURE_DEPENDS *_fuzz.c)
if(CTG_FUZZ)
  foreach(source IN LISTS fuzzers)
    get_filename_component(name ${source} NAME_WE)
    add_executable(${name} ${source})
    target_link_libraries(${name} PRIVATE ctgformats -fsanitize=fuzzer)
  endforeach()
elseif(CTG_TESTS)
  add_library(fuzzers OBJECT ${fuzzers})
  target_link_libraries(fuzzers PRIVATE ctgformats)
endif()
