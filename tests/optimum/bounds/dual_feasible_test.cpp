#include "optimum/bounds/dual_feasible.hpp"

#include <algorithm>
#include <vector>

#include "tests/helpers/catch.hpp"

using slotsim::optimum::DualFeasible;

namespace {

// Over every set of sizes that fits.
std::int64_t most_rounded_total(const DualFeasible& rounded, std::int64_t capacity) {
  std::vector<std::int64_t> most(capacity + 1);
  for (std::int64_t room = 1; room <= capacity; ++room) {
    for (std::int64_t size = 1; size <= room; ++size) {
      most[room] = std::max(most[room], most[room - size] + rounded(size));
    }
  }
  return most.back();
}

bool is_dual_feasible(const DualFeasible& rounded, std::int64_t capacity) {
  bool rises = rounded(0) == 0 && rounded.limit() > 0;
  for (std::int64_t size = 1; size <= capacity; ++size) {
    rises = rises && rounded(size) >= rounded(size - 1);
  }
  return rises && most_rounded_total(rounded, capacity) == rounded.limit();
}

}  // namespace

TEST_CASE("sizes that fit together still fit after any dual feasible function") {
  for (std::int64_t capacity = 1; capacity <= 40; ++capacity) {
    for (std::int64_t parameter = 1; parameter <= capacity; ++parameter) {
      CAPTURE(capacity, parameter);
      REQUIRE(is_dual_feasible(DualFeasible::threshold(capacity, (parameter + 1) / 2), capacity));
      REQUIRE(is_dual_feasible(DualFeasible::steps(capacity, parameter), capacity));
      REQUIRE(is_dual_feasible(DualFeasible::blocks(capacity, parameter), capacity));
    }
  }
}

TEST_CASE("dual feasible functions charge a job for the room that it leaves useless") {
  CHECK(DualFeasible::threshold(10, 5).share(6) == 1);
  CHECK(DualFeasible::threshold(10, 5).share(5) == 0.5);
  CHECK(DualFeasible::threshold(10, 5).share(4) == 0);
  CHECK(DualFeasible::steps(10, 2).share(4) == 0.5);
  CHECK(DualFeasible::steps(10, 2).share(3) == 0);
  CHECK(DualFeasible::blocks(9, 2).share(2) == 0.25);
  CHECK(DualFeasible::blocks(9, 2).share(6) == 0.75);
}
