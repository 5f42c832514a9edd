slotsim_tests(slurm LINK slotsim_test_cli)
