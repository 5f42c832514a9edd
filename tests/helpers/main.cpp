#define CATCH_CONFIG_RUNNER
#include "tests/helpers/catch.hpp"

// NOLINTNEXTLINE(bugprone-exception-escape): Catch reports what the tests throw
int main(int argc, char** argv) { return Catch::Session().run(argc, argv); }
