find_program(LOWDOWN lowdown)
if(NOT LOWDOWN)
  message(STATUS "No lowdown, so the man pages are not built")
  return()
endif()

# NAME.SECTION.md becomes manSECTION/NAME.SECTION.gz, so that `man -M build/man` finds it.
file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.md)
foreach(source IN LISTS sources)
  string(REGEX MATCH "^(.*)\\.([1-8])\\.md$" matched ${source})
  string(TOUPPER ${CMAKE_MATCH_1} title)
  set(folder ${CMAKE_CURRENT_BINARY_DIR}/man${CMAKE_MATCH_2})
  set(page ${folder}/${CMAKE_MATCH_1}.${CMAKE_MATCH_2})
  file(MAKE_DIRECTORY ${folder})
  add_custom_command(OUTPUT ${page}.gz DEPENDS ${source} VERBATIM
    COMMAND ${LOWDOWN} -s -Tman --out-no-smarty --parse-no-super -M title=${title}
            -M section=${CMAKE_MATCH_2} -M "date=ctg ${PROJECT_VERSION}"
            -o ${page} ${CMAKE_CURRENT_SOURCE_DIR}/${source}
    COMMAND gzip -9nf ${page})
  list(APPEND pages ${page}.gz)

  set(component tools)
  if(CMAKE_MATCH_2 EQUAL 3)
    set(component development)
  endif()
  install(FILES ${page}.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man${CMAKE_MATCH_2}
          COMPONENT ${component})
endforeach()
add_custom_target(manual ALL DEPENDS ${pages})
