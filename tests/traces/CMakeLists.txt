slotsim_tests(traces
  SOURCES reading.cpp text_test.cpp csv_test.cpp what_if_test.cpp swf_test.cpp sacct_test.cpp batsim_test.cpp
    hosts_test.cpp graph_test.cpp public_data_test.cpp
  LINK slotsim_traces Boost::iostreams)
set_target_properties(traces_tests PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
