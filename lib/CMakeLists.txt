pkg_check_modules(NUMERIC REQUIRED IMPORTED_TARGET soxr gsl fftw3)

ctg_sources(sources)
add_library(ctg STATIC ${sources})
target_include_directories(ctg PUBLIC include PRIVATE .)
target_link_libraries(ctg PRIVATE PkgConfig::NUMERIC fftw3_threads PUBLIC Threads::Threads m)

ctg_unit_tests(ctg)
