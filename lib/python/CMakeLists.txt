# The target `python` gathers the package in python/ctg of the build folder, where it can be imported.
# Debian's NumPy and pandas serve Debian's Python, which may not be the first on the PATH.
find_program(CTG_PYTHON python3 HINTS /usr/bin DOC "Python 3.10 or later, for the package ctg")
if(CTG_PYTHON)
  execute_process(COMMAND ${CTG_PYTHON} -c "import sys; sys.exit(sys.version_info < (3, 10))"
                  RESULT_VARIABLE is_unfit)
endif()
# Python cannot load a library that needs a sanitizer's runtime.
if(NOT CTG_PYTHON OR is_unfit OR CTG_SANITIZE OR CTG_FUZZ OR CMAKE_CROSSCOMPILING)
  message(STATUS "The Python package is not built")
  return()
endif()

set(staging ${PROJECT_BINARY_DIR}/python)
file(REMOVE_RECURSE ${staging})
file(MAKE_DIRECTORY ${staging}/ctg)
file(GLOB modules CONFIGURE_DEPENDS ctg/*.py ctg/py.typed)
foreach(module IN LISTS modules)
  get_filename_component(name ${module} NAME)
  file(CREATE_LINK ${module} ${staging}/ctg/${name} SYMBOLIC)
endforeach()

# The library has one name on every system, which is where the package looks for it.
set(stub ${staging}/ctg/__init__.pyi)
add_custom_command(OUTPUT ${stub} DEPENDS ctgshared ctg-report write_stub.py ${modules} VERBATIM
  COMMAND ${CMAKE_COMMAND} -E create_symlink $<TARGET_FILE:ctgshared> ${staging}/ctg/libctg.so
  COMMAND ${CMAKE_COMMAND} -E create_symlink $<TARGET_FILE:ctg-report> ${staging}/ctg/ctg-report
  COMMAND ${CTG_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/write_stub.py ${staging})
add_custom_target(python ALL DEPENDS ${stub})

# Installed, the package links to the library and the tool of the same prefix.
set(CTG_INSTALL_PYTHONDIR lib/python3/dist-packages CACHE STRING "Folder for the Python package, in the prefix")
set(installed ${CMAKE_INSTALL_PREFIX}/${CTG_INSTALL_PYTHONDIR}/ctg)
file(RELATIVE_PATH to_library ${installed} ${CMAKE_INSTALL_FULL_LIBDIR})
string(REGEX REPLACE "/$" "" to_library ${to_library})
file(RELATIVE_PATH to_tools ${installed} ${CMAKE_INSTALL_FULL_BINDIR})
install(FILES ${modules} ${stub} DESTINATION ${CTG_INSTALL_PYTHONDIR}/ctg COMPONENT python)
install(CODE "
  set(folder \"\$ENV{DESTDIR}\${CMAKE_INSTALL_PREFIX}/${CTG_INSTALL_PYTHONDIR}/ctg\")
  file(CREATE_LINK \"${to_library}/$<TARGET_SONAME_FILE_NAME:ctgshared>\" \"\${folder}/libctg.so\" SYMBOLIC)
  file(CREATE_LINK \"${to_tools}/ctg-report\" \"\${folder}/ctg-report\" SYMBOLIC)
  list(APPEND CMAKE_INSTALL_MANIFEST_FILES \"\${folder}/libctg.so\" \"\${folder}/ctg-report\")"
  COMPONENT python)

if(CTG_TESTS)
  add_test(NAME python COMMAND ${CTG_PYTHON} -B -m pytest -q WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(python PROPERTIES ENVIRONMENT "PYTHONPATH=${staging};OPENBLAS_NUM_THREADS=1")
endif()
