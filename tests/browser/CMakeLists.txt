slotsim_tests(browser
  SOURCES chromium.cpp plan_report_test.cpp report_command_test.cpp report_page.cpp run_report_test.cpp
    sweep_report_test.cpp
  LINK slotsim_test_cli)
