slotsim_library(support SOURCES output_file.cpp result_folder.cpp worker.cpp PUBLIC slotsim_model PRIVATE fmt::fmt)

# It replaces operator new, so it is for the program and for the benchmark, whose baselines get it too.
add_library(slotsim_huge_pages OBJECT huge_pages.cpp)
slotsim_configure(slotsim_huge_pages)
