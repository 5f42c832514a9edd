#include "cli/command.hpp"
#include "cli/embedding.hpp"

int main(int argc, char** argv) { return slotsim::cli::run_program({argv + 1, argv + argc}, slotsim::cli::tell); }
