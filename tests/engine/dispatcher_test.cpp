#include <tuple>

#include "model/errors.hpp"
#include "support/worker.hpp"
#include "tests/engine/harness.hpp"
#include "tests/helpers/catch.hpp"
#include "tests/helpers/instances.hpp"

namespace slotsim::testing {
namespace {

TEST_CASE("under horizon a slot stays used and neither outages nor time limits occur") {
  Instance instance = with_hosts({3});
  instance.hosts[0].speed = 2;
  instance.outages = {{0, 0, 100}};
  add_job(instance, {0}, 1, 8, 2);
  add_job(instance, {0}, 50, 8, 2);
  add_job(instance, {0}, 60, 0, 1);
  add_job(instance, {}, 70);
  instance.details.time_limits.assign(4, 1);
  const Run result = run(instance);
  CHECK(result.placements ==
        std::vector<Placement>{{1, 5, 0, Outcome::completed}, {}, {60, 60, 0, Outcome::completed}, {}});
  CHECK(result.final_offers == std::vector<std::int64_t>{5});
}

TEST_CASE("no jobs and no hosts are valid") {
  Instance instance = with_hosts({}, GENERATE(Capacity::horizon, Capacity::concurrent));
  instance.rules.execution = GENERATE(Execution::timers, Execution::activities);
  CHECK(run(instance).placements.empty());
  add_job(instance, {});
  CHECK(run(instance).placements == std::vector<Placement>(1));
}

TEST_CASE("a source of jobs sees every decision before it adds the next job") {
  Instance instance = with_hosts({2, 2, 2});
  const auto avoid_the_last_choice = [&](const Schedule& schedule) {
    const std::vector<Placement>& decided = schedule.placements;
    if (decided.size() == 4) {
      return false;
    }
    const HostId last = decided.empty() ? 0 : decided.back().host;
    add_job(instance, {(last + 1) % 3}, static_cast<double>(decided.size()));
    return true;
  };
  const Run result = run(instance, Recorder(), {.more_jobs = avoid_the_last_choice});
  CHECK(result.starts() == Dates{0, 1, 2, 3});
  CHECK(result.final_offers == std::vector<std::int64_t>{1, 2, 1});
}

TEST_CASE("progress ends at the number of jobs") {
  const Instance instance =
      random_load({.hosts = 5, .jobs = 1500, .capacity = GENERATE(Capacity::horizon, Capacity::concurrent)});
  support::Worker worker([&](support::Outbox& outbox) {
    Recorder policy;
    std::ignore = engine::simulate(instance, policy, {.progress = &outbox.progress()});
  });
  worker.finish();
  CHECK(worker.progress() == 1500);
}

TEST_CASE("a choice that cannot take the job ends the run with the reason") {
  Instance instance = cluster_of({1, 1, 0, 1});
  instance.outages = {{3, 0, 9}};
  add_job(instance, {0, 2, 3}, 5);
  const auto choosing = [&](HostId host) { return run(instance, Recorder([=](const Offer&) { return host; })); };
  CHECK_THROWS_WITH(choosing(1), has_text("chose host 'h1', which is not eligible, for job 0 at time 5"));
  CHECK_THROWS_WITH(choosing(2), has_text("host 'h2', which is too full (0 free slots, 1 needed)"));
  CHECK_THROWS_WITH(choosing(3), has_text("host 'h3', which is down"));
  CHECK_THROWS_WITH(choosing(4), has_text("host number 4, which does not exist"));
  CHECK_THROWS_AS(choosing(4), RunError);
  CHECK(choosing(no_host).starts() == Dates{-1});
}

TEST_CASE("at one instant jobs end and then hosts change and then queued jobs start and then jobs arrive") {
  Instance instance = cluster_of({1, 1}, GENERATE(Execution::timers, Execution::activities));
  instance.rules.queue = {QueueOrder::skip_ahead, 5};
  instance.outages = {{0, 10, 50}, {1, 0, 10}};
  add_job(instance, {0}, 0, 10);
  add_job(instance, {0, 1}, 5, 20);
  add_job(instance, {0, 1}, 10, 20);
  CHECK(run(instance).placements ==
        std::vector<Placement>{{0, 10, 0, Outcome::completed}, {10, 30, 1, Outcome::completed}, {}});
}

TEST_CASE("a job is killed only if it runs longer than its limit") {
  Instance instance = cluster_of({4}, GENERATE(Execution::timers, Execution::activities));
  instance.hosts[0].speed = 2;
  for (const double duration : {10, 12, 0, 2}) {
    add_job(instance, {0}, 1, duration);
  }
  instance.details.time_limits = {5, 5, 0, 0};
  CHECK(run(instance).placements == std::vector<Placement>{{1, 6, 0, Outcome::completed},
                                                           {1, 6, 0, Outcome::timed_out},
                                                           {1, 1, 0, Outcome::completed},
                                                           {1, 1, 0, Outcome::timed_out}});
}

TEST_CASE("an interrupted job starts again from its beginning as often as it may") {
  Instance instance = cluster_of({1, 1, 1}, GENERATE(Execution::timers, Execution::activities));
  instance.outages = {{0, 4, never}, {1, 9, never}};
  add_job(instance, {0, 1, 2}, 0, 10);
  const Placement first{0, 4, 0, Outcome::interrupted};
  const Placement second{4, 9, 1, Outcome::interrupted};
  CHECK(run(instance).placements[0] == first);
  instance.rules.retries = 1;
  CHECK(run(instance).placements[0] == second);
  instance.rules.retries = 2;
  const Run result = run(instance);
  CHECK(result.placements[0] == Placement{9, 19, 2, Outcome::completed});
  CHECK(result.lost_attempts == std::vector<LostAttempt>{{0, first}, {0, second}});
  CHECK(result.final_offers == std::vector<std::int64_t>{1, 1, 1});
}

TEST_CASE("an interrupted job that finds no other host has failed and is not rejected") {
  Instance instance = cluster_of({1});
  instance.rules.retries = 3;
  instance.outages = {{0, 4, 5}};
  add_job(instance, {0}, 0, 10);
  const Run result = run(instance);
  CHECK(result.placements[0] == Placement{0, 4, 0, Outcome::interrupted});
  CHECK(result.lost_attempts.empty());
}

TEST_CASE("outages work on a platform too large to be built in full") {
  Instance instance = cluster_of(std::vector<std::int32_t>(30'000, 1));
  instance.outages = {{29'999, 2, 3}};
  add_job(instance, {29'999}, 0, 5);
  add_job(instance, {29'999}, 3, 5);
  add_job(instance, {7}, 3, 1);
  CHECK(run(instance).finishes() == Dates{2, 8, 4});
}

TEST_CASE("a job whose run time overflows is an error and not a rejection") {
  Instance instance = cluster_of({1});
  instance.hosts[0].speed = 1e-300;
  add_job(instance, {0}, 0, 1e12);
  CHECK_THROWS_WITH(run(instance), has_text("would never end"));
}

TEST_CASE("energy without activities is refused") {
  Instance instance = cluster_of({1});
  instance.platform.energy = true;
  instance.groups[0].watts = {1, 2, 0};
  CHECK_THROWS_WITH(run(instance), has_text("`execution: activities`"));
}

}  // namespace
}  // namespace slotsim::testing
