slotsim_tests(engine
  SOURCES harness.cpp reference_dispatcher.cpp dispatcher_test.cpp queue_test.cpp agreement_test.cpp
    activities_test.cpp network_test.cpp traps_test.cpp platform_test.cpp profile_test.cpp
  LINK slotsim_engine slotsim_support PkgConfig::SimGrid)
set_target_properties(engine_tests PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
