pkg_check_modules(FORMATS REQUIRED IMPORTED_TARGET sndfile zlib libcjson)

ctg_sources(sources)
add_library(ctgformats STATIC ${sources})
# lib/ is on the path for the header-only core/array.h.
target_include_directories(ctgformats PUBLIC ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/lib)
target_compile_definitions(ctgformats PUBLIC CTG_VERSION="${PROJECT_VERSION}")
target_link_libraries(ctgformats PUBLIC ctg PkgConfig::FORMATS)

ctg_unit_tests(ctgformats)
