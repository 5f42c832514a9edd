// Every way in which each job of a small instance can lie on hosts and devices.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "optimum/wait/timetable.hpp"

namespace slotsim::optimum {

struct Way {  // NOLINT(bugprone-exception-escape): as for Reservation
  struct Take {
    std::uint32_t stock;
    Quantity amount;
  };

  JobId job = 0;
  double length = 0;
  Reservation where{};
  std::vector<Take> takes{};
};

struct Ways {
  // A stock is the slots of one host, one of its resources, or one of its shared devices.
  std::vector<Quantity> stocks{};
  std::vector<Way> ways{};  // by job
};

// Of the counted jobs. Absent if they are too many.
[[nodiscard]] std::optional<Ways> all_ways(const WaitProblem& problem);

}  // namespace slotsim::optimum
