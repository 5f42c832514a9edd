slotsim_library(support SOURCES output_file.cpp result_folder.cpp worker.cpp PUBLIC slotsim_model PRIVATE fmt::fmt)
