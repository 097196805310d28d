option(AMRC_DASHBOARD "Build the dashboard, whose libraries npm fetches" ON)
if(NOT AMRC_DASHBOARD)
  return()
endif()
find_program(NPM npm)
find_program(NODE node)
if(NOT NPM OR NOT NODE)
  message(FATAL_ERROR "The dashboard needs node and npm. Install them, or give -DAMRC_DASHBOARD=OFF.")
endif()

set(modules ${PROJECT_SOURCE_DIR}/node_modules/.package-lock.json)
add_custom_command(OUTPUT ${modules} COMMAND ${NPM} ci --ignore-scripts --loglevel=error
  DEPENDS ${PROJECT_SOURCE_DIR}/package-lock.json WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.ts *.tsx *.mjs *.html *.css *.svg)
set(bundle ${PROJECT_BINARY_DIR}/share/amrc/dashboard)
add_custom_command(OUTPUT ${bundle}/main.js COMMAND ${NODE} ${CMAKE_CURRENT_SOURCE_DIR}/bundle.mjs ${bundle}
  DEPENDS ${modules} ${sources} ${examples})
add_custom_target(dashboard ALL DEPENDS ${bundle}/main.js)
