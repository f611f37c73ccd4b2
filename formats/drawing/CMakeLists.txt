# A library of its own, so that only ctg-report loads cairo and the other tools start fast.
pkg_check_modules(DRAWING REQUIRED IMPORTED_TARGET cairo>=1.16 fontconfig)

# The page's style and script become the strings PAGE_CSS and PAGE_JS.
set(assets "")
foreach(ending css js)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS page.${ending})
  file(READ page.${ending} bytes HEX)
  string(REGEX REPLACE ".." "0x\\0," bytes ${bytes})
  string(TOUPPER PAGE_${ending} name)
  string(APPEND assets "static const unsigned char ${name}[] = {${bytes}0};\n")
endforeach()
file(CONFIGURE OUTPUT page_assets.h CONTENT "${assets}")

ctg_sources(sources)
add_library(ctgdrawing STATIC ${sources})
target_include_directories(ctgdrawing SYSTEM PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(ctgdrawing PUBLIC ctginternal PRIVATE PkgConfig::DRAWING)
