add_compile_options(${quick_to_compile})

file(GLOB common CONFIGURE_DEPENDS common/*.c)
list(FILTER common EXCLUDE REGEX "_test\\.c$")
add_library(ctgcli STATIC ${common})
target_link_libraries(ctgcli PUBLIC ctginternal)

# Each folder ctg-NAME is a tool.
file(GLOB mains CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} ctg-*/main.c)
foreach(main IN LISTS mains)
  get_filename_component(tool ${main} DIRECTORY)
  file(GLOB sources CONFIGURE_DEPENDS ${tool}/*.c)
  list(FILTER sources EXCLUDE REGEX "_test\\.c$")
  add_executable(${tool} ${sources})
  target_link_libraries(${tool} PRIVATE ctgcli)
endforeach()
target_link_libraries(ctg-report PRIVATE ctgdrawing)

ctg_unit_tests(ctgcli)
if(CTG_TESTS)
  file(GLOB scripts CONFIGURE_DEPENDS tests/*_test.sh)
  foreach(script IN LISTS scripts)
    get_filename_component(name ${script} NAME_WE)
    add_test(NAME cmd-${name} COMMAND bash ${script} ${CMAKE_RUNTIME_OUTPUT_DIRECTORY})
  endforeach()
  # These check documents, sources and installed files, which a second build would not change.
  set_tests_properties(cmd-harness_test cmd-headers_test cmd-install_test cmd-manual_test
                       cmd-released_test cmd-source_test PROPERTIES LABELS once)
endif()
