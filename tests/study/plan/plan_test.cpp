#include "tests/study/sweeps.hpp"

namespace slotsim::testing {
namespace {

const std::string two_pools = R"(capacity: horizon
hosts:
  - {name: gpu, count: 2, slots: 2, labels: {kind: gpu}}
  - {name: cpu, count: 5, slots: 4, labels: {kind: cpu}}
jobs: {source: generate, count: 40, classes: [{name: train, requires: {kind: gpu}}, {name: web}]}
policies: [first-fit]
plan: {vary: hosts.gpu.count, range: [1, 30], target: {rejection_rate: 0.06}, seeds: 1}
)";

// Ten jobs of 10 s at once, then a pair every 100 s.
std::string burst_scenario(const Cli& cli, const std::string& rest) {
  std::string jobs = "id,arrival,duration\n";
  for (int job = 0; job < 20; ++job) {
    jobs += std::to_string(job) + "," + std::to_string(job < 10 ? 0 : (job - 8) / 2 * 100) + ",10\n";
  }
  cli.write("jobs.csv", jobs);
  return "capacity: concurrent\nhosts: [{name: pool, slots: 1}]\njobs: {source: trace, file: jobs.csv}\n"
         "policies: [first-fit]\nplan: {vary: hosts.pool.slots, range: [0, 50], seeds: 1, target: " +
         rest;
}

}  // namespace

TEST_CASE("100 erlangs at 1% rejections need 117 or 118 slots") {
  // Erlang's formula gives 1.157% with 116 slots and 0.979% with 117.
  const Json plan = Cli().summary(R"(capacity: concurrent
hosts: [{name: pool, slots: 1}]
jobs: {source: generate, count: 40000, rate: 100, classes: [{duration: {exponential: 1}}]}
warm_up: 10
policies: [first-fit]
plan: {vary: hosts.pool.slots, range: [110, 125], target: {rejection_rate: 0.01}, seeds: 10})",
                                  "--no-optimum", "plan");
  CHECK(plan["policies"][0]["needed"] >= 117);
  CHECK(plan["policies"][0]["needed"] <= 118);
}

TEST_CASE("a horizon plan and its offline limit agree with brute force") {
  const Cli cli;
  const Json plan = cli.summary(two_pools, "--set 'policies=[first-fit, balance]'", "plan");
  succeed(cli,
          "slotsim sweep s.yaml --out all --set 'policies=[first-fit, balance]' --set sweep.seeds=1 "
          "--set \"sweep.vary.hosts.gpu.count=[$(seq -s, 22 -1 1)]\"");
  std::map<std::string, int> least;
  for (const CsvRow& row : cli.csv("all/runs.csv")) {
    for (const auto& [who, placed] : {std::pair(row.at("policy"), "placed"), {"offline", "optimum_placed"}}) {
      if (40 - std::stod(row.at(placed)) <= 0.06 * 40) {
        least[who] = std::stoi(row.at("hosts.gpu.count"));
      }
    }
  }
  CHECK(policy_of(plan, "first-fit")["needed"] == least.at("first-fit"));
  CHECK(policy_of(plan, "balance")["needed"] == least.at("balance"));
  CHECK(plan["offline"]["needed_at_least"] == least.at("offline"));
  CHECK(least.at("offline") < least.at("first-fit"));
  CHECK(policy_of(plan, "first-fit")["trials"] < 12);
}

TEST_CASE("a size whose mean is within the target but whose bound is not is too small") {
  const Cli cli;
  const Json policy = cli.summary(two_pools, "--set plan.seeds=3 --no-optimum", "plan")["policies"][0];
  bool was_held_back = false;
  for (const CsvRow& row : cli.csv("out/plan.csv")) {
    const bool is_sure = std::stod(row.at("upper95")) <= 0.06;
    CHECK((row.at("met") == "1") == is_sure);
    CHECK((!is_sure || std::stoi(row.at("hosts.gpu.count")) >= policy["needed"]));
    was_held_back = was_held_back || (!is_sure && std::stod(row.at("mean")) <= 0.06);
  }
  CHECK(was_held_back);
}

TEST_CASE("the answer and the offline limit count only the jobs after the warm-up") {
  const auto [warm_up, slots] = GENERATE(table<std::string, int>({{"0", 10}, {"50", 2}}));
  const Cli cli;
  const Json plan = cli.summary(burst_scenario(cli, "{rejection_rate: 0}}\nwarm_up: " + warm_up), "", "plan");
  CHECK(plan["policies"][0]["needed"] == slots);
  CHECK(plan["offline"]["needed_at_least"] == slots);
}

TEST_CASE("the offline limit is not raised by the bottom of the range") {
  const Cli cli;
  const Json plan = cli.summary(burst_scenario(cli, "{rejection_rate: 0}}"), "--set 'plan.range=[20, 50]'", "plan");
  CHECK(plan["policies"][0]["needed"] == 20);
  CHECK_THAT(plan["policies"][0]["notes"].dump(), has_text("bottom of the range"));
  CHECK(plan["offline"]["needed_at_least"] == 10);
}

TEST_CASE("wait targets give the slots that arithmetic gives and never the size at which nothing starts") {
  // With 4 slots the burst waits 4 x 10 s and 2 x 20 s, a mean of 4 s; with 9, one job in 20 waits;
  // with 5, none waits for two rounds.
  const auto [target, slots] =
      GENERATE(table<std::string, int>({{"mean_wait: 4", 4}, {"p95_wait: 1", 9}, {"max_wait: 10", 5}}));
  const Cli cli;
  const Json plan = cli.summary(burst_scenario(cli, "{" + target + "}}\nwhen_full: queue"), "", "plan");
  CHECK(plan["policies"][0]["needed"] == slots);
  CHECK(plan["offline"]["needed_at_least"] == slots);
}

TEST_CASE("the offline limit of a wait target knows the best order, and needs every job to start") {
  // On one slot the short job waits 100 s behind the long one, or the long one 1 s behind it.
  const Cli cli;
  const std::string yaml = burst_scenario(cli, "{mean_wait: 1}}\nwhen_full: queue");
  cli.write("jobs.csv", "id,arrival,duration\nlong,0,100\nshort,0,1\n");
  const Json plan = cli.summary(yaml, "", "plan");
  CHECK(plan["policies"][0]["needed"] == 2);
  CHECK(plan["offline"]["needed_at_least"] == 1);
  const Json impatient = cli.summary(yaml, "--set queue.max_wait=1h", "plan")["offline"];
  CHECK(impatient["needed_at_least"].is_null());
  CHECK_THAT(impatient["note"].get<std::string>(), has_text("by rejecting jobs"));
  const auto limit_with = [&](const std::string& rate) {
    const std::string flags =
        "--set queue.max_wait=1h --set 'plan.target={mean_wait: 0.4, rejection_rate: " + rate + "}'";
    return cli.summary(yaml, flags, "plan")["offline"]["needed_at_least"];
  };
  CHECK(limit_with("0") == 2);
  CHECK(limit_with("0.5") == 1);
}

TEST_CASE("a plan over a log says how to tell chance from the figure") {
  const Cli cli;
  const std::string yaml = burst_scenario(cli, "{mean_wait: 4}}\nwhen_full: queue");
  CHECK_THAT(cli.summary(yaml, "--set plan.seeds=2", "plan")["policies"][0]["notes"].dump(), has_text("jobs.jitter"));
}

TEST_CASE("a plan says when rejections or failures flatter its answer") {
  const Cli cli;
  const std::string impatient = burst_scenario(cli, "{mean_wait: 4}}\nwhen_full: queue\nqueue: {max_wait: 1}");
  CHECK_THAT(cli.attempt(impatient, "", "plan").out, has_text("70.0% were rejected"));
  const std::string failing =
      burst_scenario(cli, "{rejection_rate: 0}}\nfailures: {outages: [{hosts: pool, from: 5, until: 6}]}");
  CHECK_THAT(cli.attempt(failing, "", "plan").out, has_text("50.0% of the jobs started and then failed"));
}

TEST_CASE("a class target is met before the target of all jobs") {
  const Cli cli;
  const Json plan = cli.summary(two_pools, "--set plan.target.class=web --set 'plan.range=[0, 30]'", "plan");
  CHECK(plan["policies"][0]["needed"] < cli.summary(two_pools, "", "plan")["offline"]["needed_at_least"]);
  CHECK(plan["policies"][0]["measures"][0]["class"] == "web");
}

TEST_CASE("an unreachable target gives exit code 3 and names the class that no added host can take") {
  const Cli cli;
  const Finished plan = cli.attempt(two_pools, "--set plan.vary=hosts.cpu.count --json", "plan");
  CHECK(plan.code == 3);
  CHECK_THAT(plan.err, has_text("no added host can take") && has_text("class 'train'"));
  CHECK(Json::parse(plan.out)["policies"][0]["needed"].is_null());
  CHECK(Json::parse(plan.out)["offline"]["needed_at_least"] == 31);
  CHECK_THAT(cli.attempt(two_pools, "--set 'plan.range=[1, 3]'", "plan").err, has_text("raise the range"));
}

TEST_CASE("there is no offline limit where candidates are drawn anew for each count") {
  const Json offline = Cli().summary(two_pools, "--set jobs.classes.web.candidates=3", "plan")["offline"];
  CHECK(offline["needed_at_least"].is_null());
  CHECK_THAT(offline["note"].get<std::string>(), has_text("candidates"));
}

TEST_CASE("plan refuses a question that has no sound answer") {
  const auto [flags, message] = GENERATE(table<std::string, std::string>({
      {"--set 'jobs={source: kd-graph, k: 2, d: 2}'", "grow with the hosts"},
      {"--set plan.vary=jobs.count", "count or slots"},
      {"--set 'plan.range=[5, 4]'", "from 5"},
      {"--set 'plan.target={mean_wait: 5m}'", "no job waits here"},
      {"--set plan.target.rejection_rate=5", "at most 1"},
      {"--set plan.target.class=trian", "the classes are train, web"},
      {"--set 'plan.vary=[hosts.gpu.count, hosts.cpu.count]'", "a 'cost' above 0"},
  }));
  CHECK_THAT(Cli().refusal(two_pools, flags, "plan"), has_text(message));
}

TEST_CASE("a mix is the cheapest that arithmetic gives and is called proven only when it is") {
  // 19 slots cost 13 as 2 x 8 + 1 x 3, and 14 or more in any other way.
  const std::string yaml = R"(capacity: horizon
hosts: [{name: big, count: 1, slots: 8, cost: 5}, {name: small, count: 1, slots: 3, cost: 3}]
jobs: {source: generate, count: 19}
policies: [first-fit]
plan: {vary: [hosts.big.count, hosts.small.count], range: [0, 9], target: {rejection_rate: 0}, seeds: 2})";
  const Cli cli;
  const Json policy = cli.summary(yaml, "", "plan")["policies"][0];
  CHECK(policy["needed"] == Json{{"hosts.big.count", 2}, {"hosts.small.count", 1}});
  CHECK(policy["cost"] == 13);
  CHECK(policy["proven_cheapest"] == true);
  CHECK(policy["confirmed"] == policy["needed"]);
  CHECK(cli.summary(yaml, "--set plan.proof_trials=1", "plan")["policies"][0]["proven_cheapest"] == false);
}

TEST_CASE("the shipped plans give the same bytes on any number of workers") {
  const auto [scenario, range] = GENERATE(table<std::string, std::string>(
      {{"capacity-plan", "plan.range=[21, 23]"},
       {"cheapest-mix", "plan.vary={hosts.gpu.count: [15, 16], hosts.standard.count: [22, 23]}"}}));
  const Cli cli;
  const std::string smaller = "--set plan.seeds=2 --set 'policies=[balance]' --set '" + range + "'";
  CHECK(cli.shipped("studies/" + scenario + ".yaml", smaller + " --workers 1", "plan")["kind"] == "plan");
  succeed(cli, "slotsim plan out/scenario.yaml --out again --workers 3");
  CHECK(cli.files("out") == cli.files("again"));
}

TEST_CASE("a plan says when more hosts have stopped helping") {
  const Cli cli;
  const std::string yaml =
      burst_scenario(cli, "{rejection_rate: 0.01}}\nfailures: {outages: [{hosts: pool, from: 99, until: 101}]}");
  const Finished plan = cli.attempt(yaml, "--set plan.vary=hosts.pool.count --set 'plan.range=[1, 200]'", "plan");
  CHECK(plan.code == 3);
  CHECK_THAT(plan.err, has_text("is 10%") && has_text("more is unlikely to help") && has_text("outages"));
  CHECK_THAT(plan.out, has_text("No scheduler can meet the target with up to 200 hosts."));
}

TEST_CASE("a plan keeps what was skipped and hedges an answer at the bottom of its range") {
  const Cli cli;
  const std::string yaml = burst_scenario(cli, "{rejection_rate: 0.01}}");
  cli.write("jobs.csv", cli.read("jobs.csv") + "20,5,NaN\n");
  CHECK_THAT(cli.attempt(yaml, "--set 'plan.range=[30, 50]'", "plan").out, has_text("needs at most 30 slots"));
  CHECK(Json::parse(cli.read("out/summary.json"))["warnings"] ==
        Json{"note: 1 row skipped: unknown run time (line 22)"});
}

}  // namespace slotsim::testing
