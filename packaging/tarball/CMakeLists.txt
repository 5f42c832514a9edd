# What the tarball has beside the program and its libraries. scripts/make-tarball.sh puts them together.
add_executable(slotsim_launcher EXCLUDE_FROM_ALL launcher.cpp)
slotsim_configure(slotsim_launcher)
target_link_options(slotsim_launcher PRIVATE -static LINKER:--gc-sections)

add_library(slotsim_preload MODULE EXCLUDE_FROM_ALL preload.cpp)
slotsim_configure(slotsim_preload)
target_link_libraries(slotsim_preload PRIVATE ${CMAKE_DL_LIBS})

add_custom_target(tarball_parts)
add_dependencies(tarball_parts slotsim_launcher slotsim_preload)
