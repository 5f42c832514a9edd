# LEMON's headers need C++17, so it sits behind a plain interface in a library of its own.
find_path(LEMON_INCLUDE_DIR lemon/preflow.h REQUIRED)
find_library(LEMON_LIBRARY lemon REQUIRED)
slotsim_library(lemon SOURCES flow_solvers.cpp PRIVATE ${LEMON_LIBRARY})
target_include_directories(slotsim_lemon SYSTEM PRIVATE ${LEMON_INCLUDE_DIR})
target_compile_options(slotsim_lemon PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)
set_target_properties(slotsim_lemon PROPERTIES CXX_STANDARD 17 UNITY_BUILD OFF)
