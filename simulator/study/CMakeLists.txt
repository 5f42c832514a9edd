slotsim_library(study
  SOURCES facts.cpp host_setup.cpp input_files.cpp job_setup.cpp measures.cpp offline.cpp policy_run.cpp problem.cpp
    run.cpp timeline.cpp
    statistics.cpp studies.cpp worker_pool.cpp
    sweep/fingerprint.cpp sweep/grid.cpp sweep/grid_check.cpp sweep/merge.cpp sweep/run_index.cpp sweep/run_record.cpp
    sweep/run_store.cpp sweep/setting_tally.cpp sweep/slurm.cpp sweep/stored_form.cpp sweep/sweep.cpp
    plan/explanations.cpp plan/line_search.cpp plan/mix_search.cpp plan/offline_limit.cpp plan/plan.cpp
    plan/question.cpp plan/trials.cpp
  PUBLIC slotsim_scenario slotsim_report slotsim_support
  PRIVATE slotsim_engine slotsim_optimum fmt::fmt nlohmann_json::nlohmann_json)
