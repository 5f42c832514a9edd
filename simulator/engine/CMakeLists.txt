pkg_check_modules(SimGrid REQUIRED IMPORTED_TARGET GLOBAL simgrid>=3.32)
find_package(EXPAT REQUIRED)

# The six sources that include SimGrid come first, so that a unity build reads its headers once.
slotsim_library(engine
  SOURCES simgrid_calls.cpp machines.cpp platform_file.cpp platform_check.cpp platform_worker.cpp transfers.cpp
    simulate.cpp dispatcher.cpp placer.cpp host_pool.cpp alike_hosts.cpp timers.cpp
    backfill.cpp job_trees.cpp reservation.cpp activities.cpp platform_xml.cpp profile.cpp
  PUBLIC slotsim_model
  PRIVATE slotsim_support fmt::fmt PkgConfig::SimGrid EXPAT::EXPAT)
