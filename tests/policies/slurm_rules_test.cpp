#include <cmath>

#include "policies/builtin/slurm_nodes.hpp"
#include "policies/queue/multifactor.hpp"
#include "tests/helpers/catch.hpp"
#include "tests/helpers/instances.hpp"

namespace slotsim::policies {
namespace {

// Of the users, in their order.
std::vector<double> fair_share_factors(const std::vector<Association>& associations) {
  FairTree tree(associations);
  std::vector<double> usage(associations.size());
  std::ranges::transform(associations, usage.begin(), &Association::usage);
  tree.rank(usage);
  std::vector<double> factors;
  for (FairTree::Node node = 0; node < associations.size(); ++node) {
    if (!associations[node].user.empty()) {
      factors.push_back(tree.factor(node));
    }
  }
  return factors;
}

// A job for each user, on a cluster of 4 hosts and 40 slots.
Instance one_job_each(const Multifactor& settings, const std::vector<std::string>& users) {
  Instance instance = testing::with_hosts({10, 10, 10, 10}, Capacity::concurrent);
  instance.rules.queue = Queue{.priority = "multifactor", .multifactor = settings};
  instance.details.users.names = users;
  for (std::uint32_t user = 0; user < users.size(); ++user) {
    testing::add_job(instance, {0}, 0, 1, 6);
    instance.details.users.ids.push_back(user);
  }
  return instance;
}

// 0 stands for a node on which the job does not fit.
std::vector<std::uint32_t> nodes_chosen(const std::vector<std::int32_t>& free, std::int64_t need,
                                        bool in_slots = false) {
  std::vector<FittingNode> fitting;
  for (std::uint32_t position = 0; position < free.size(); ++position) {
    if (free[position] > 0) {
      fitting.push_back({position, free[position], in_slots ? free[position] : 1});
    }
  }
  std::vector<std::uint32_t> chosen;
  NodeChooser().choose(fitting, need, chosen);
  return chosen;
}

}  // namespace

TEST_CASE("Fair Tree gives the factors of the example in Slurm's manual") {
  CHECK(fair_share_factors({{"root"},
                            {"one", "", 0, 500},
                            {"one", "a", 1, 25, 301},
                            {"one", "b", 1, 25, 102},
                            {"one", "c", 1, 25, 37},
                            {"one", "d", 1, 25, 236},
                            {"two", "", 0, 500},
                            {"two", "e", 6, 1, 554}}) == std::vector{0.2, 0.6, 0.8, 0.4, 1.0});
}

TEST_CASE("in Fair Tree users that tie share a rank, and accounts that tie are ranked as one") {
  CHECK(fair_share_factors({{"root"},
                            {"x", "", 0},
                            {"x", "a", 1, 1, 10},
                            {"x", "b", 1, 1, 90},
                            {"y", "", 0},
                            {"y", "c", 4, 1, 40},
                            {"y", "d", 4, 1, 60}}) == std::vector{1.0, 0.25, 0.75, 0.5});
  CHECK(fair_share_factors(
            {{"root"}, {"root", "a", 0}, {"x", "", 0}, {"x", "b", 2}, {"root", "c", 0, 1, 5}, {"root", "d", 0, 0}}) ==
        std::vector{1.0, 1.0, 0.5, 0.25});
}

TEST_CASE("an account with its parent's share hands its users up") {
  CHECK(fair_share_factors({{"root"},
                            {"x", "", 0, std::nullopt},
                            {"x", "a", 1, 1, 1},
                            {"x", "b", 1, 1, 100},
                            {"root", "c", 0, 1, 10},
                            {"root", "d", 0, std::nullopt, 999}}) == std::vector{0.75, 0.25, 0.5, 1.0});
}

TEST_CASE("a multifactor priority is the whole part of its weighted factors, as of the last period") {
  const Multifactor settings{.fair_share_weight = 10000,
                             .age_weight = 2000,
                             .job_size_weight = 999,
                             .partition_weight = 1000,
                             .partitions = {{"big", 4}},
                             .max_age = 900};
  Instance instance = one_job_each(settings, {"ada", "bob"});
  instance.details.queues = {{0, 1}, {"batch", "big"}};
  MultifactorPriority priority(instance);
  priority.charge(0, 6, 0);
  // The size is (1/4 + 6/40) / 2, which gives 199.8.
  CHECK(priority.priority(0, 299) == 10000 + 199 + 250);
  CHECK(priority.priority(0, 599) == std::floor(5000 + 2000 / 3.0 + 199.8 + 250));
  CHECK(priority.priority(1, 5000) == 10000 + 2000 + 199 + 1000);
  instance.rules.queue->multifactor.favor_small = true;
  CHECK(MultifactorPriority(instance).priority(0, 0) == 10000 + 799 + 250);
}

TEST_CASE("usage decays as a sum over every second says") {
  Random random(GENERATE(range(0, 10)));
  const double half_life = testing::between(random, 0, 3) * 40;
  const Instance instance =
      one_job_each({.fair_share_weight = 3, .half_life = half_life, .calc_period = 25}, {"a", "b", "c"});
  MultifactorPriority priority(instance);
  std::array<double, 3> usage{};
  std::array<double, 3> at_period{};
  std::array<int, 3> slots{};
  for (int second = 0; second < 2000; ++second) {
    at_period = second % 25 == 0 ? usage : at_period;
    if (const JobId job = random() % 100; job < 3) {
      const auto ahead = std::ranges::count_if(at_period, [&](double other) { return other < at_period.at(job); });
      REQUIRE(priority.priority(job, second) == 3 - ahead);
      const int change = testing::between(random, 0, 50) - slots.at(job);
      priority.charge(job, change, second);
      slots.at(job) += change;
    }
    for (JobId job = 0; job < 3; ++job) {
      usage.at(job) = (usage.at(job) + slots.at(job)) * (half_life == 0 ? 1 : std::exp2(-1 / half_life));
    }
  }
}

TEST_CASE("Slurm takes the tightest run of neighbours that is enough, or else the roomiest and goes on") {
  using Nodes = std::vector<std::uint32_t>;
  CHECK(nodes_chosen({2, 8, 0, 4, 3, 0, 8}, 1) == Nodes{4});
  CHECK(nodes_chosen({8, 8, 8, 0, 4, 3, 2, 0, 1}, 2) == Nodes{4, 5});
  CHECK(nodes_chosen({4, 4, 0, 8, 8, 0, 3, 2}, 3) == Nodes{3, 4, 7});
  CHECK(nodes_chosen({4, 0, 4, 0, 4}, 2) == Nodes{0, 2});
  CHECK(nodes_chosen({4, 4, 4, 0, 8, 8}, 10, true) == Nodes{0, 1, 2});
}

TEST_CASE("nodes are in the order of their names, with numbers by value") {
  CHECK(positions_by_name({"n10", "n9", "m3", "n09x", "n1-2", "n1-10"}) ==
        std::vector<std::uint32_t>{5, 3, 0, 4, 1, 2});
}

}  // namespace slotsim::policies
