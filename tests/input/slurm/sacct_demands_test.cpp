#include "input/slurm/slurm_resources.hpp"
#include "tests/input/reading.hpp"

namespace slotsim::input {
namespace {

constexpr double sacct_mib = 1024 * 1024;

TraceOptions cluster_options(bool multi_host = true) {
  TraceOptions options;
  options.resources = {{.name = "memory"}, {.name = "gpu", .kind = ResourceKind::devices}};
  options.multi_host = multi_host;
  return options;
}

// One job, with these fields beside its times.
Trace sacct_job(const std::string& names, const std::string& cells, const TraceOptions& options = cluster_options()) {
  return trace_of("JobID|Submit|ElapsedRaw|" + names + "\n1|2025-03-03T08:00:00|5|" + cells + "\n", options);
}

double first_demand(const Trace& trace, std::size_t resource) {
  REQUIRE(trace.jobs.size() == 1);
  const auto& columns = trace.demands.resources;
  return columns.empty() || columns[resource].empty() ? 0 : columns[resource].front();
}

std::int32_t first_nodes(const Trace& trace) {
  REQUIRE(trace.jobs.size() == 1);
  return trace.demands.nodes.empty() ? 1 : trace.demands.nodes.front();
}

bool first_is_exclusive(const Trace& trace) { return !trace.demands.exclusive.empty() && trace.demands.exclusive[0]; }

TEST_CASE("every spelling of a job's GRES gives its total of GPUs") {
  const auto [gres, gpus] = GENERATE(table<std::string, int>({
      {"gpu:4", 4},
      {"gpu", 1},
      {"7696487:4", 4},
      {"gres:gpu:a100:4", 4},
      {"gres/gpu=4", 4},
      {"gpu:k80:1,gpu:t4:2,mps:100", 3},
      {"PER_NODE:gpu:2", 6},
      {"PER_NODE:gpu:v100:2", 6},
      {"PER_NODE:gpu:v100", 3},
      {"PER_NODE:tmp:100G,gpu:2", 6},
      {"PER_JOB:gpu:5", 5},
      {"PER_JOB:gpu:6 PER_NODE:gpu:2", 6},
      {"PER_JOB:tmp:1,PER_NODE:gpu:1", 3},
      {"PER_TASK:gpu:2", 24},
      {"PER_SOCKET:gpu:2", 6},
  }));
  CAPTURE(gres);
  const Trace trace = sacct_job("NNodes|NTasks|ReqGRES", "3|12|" + gres, {.file = "", .columns = {{"slots", "gpus"}}});
  CHECK(jobs_in(trace) == "1 0 5 " + std::to_string(gpus));
  CHECK(trace.warnings.empty() == !gres.starts_with("PER_SOCKET"));
}

TEST_CASE("as submitted, a job that got whole nodes for fewer CPUs is exclusive, and takes what it asked for") {
  TraceOptions options = cluster_options();
  options.as_submitted = true;
  options.node_sizes = {8, 12, 32};
  const auto [nodes, got, is_exclusive] = GENERATE(table<int, int, bool>(
      {{1, 8, true}, {1, 4, false}, {1, 10, false}, {2, 20, true}, {2, 28, false}, {3, 52, true}, {3, 100, false}}));
  CAPTURE(nodes, got);
  const Trace trace = sacct_job("NNodes|NCPUS|ReqCPUS|ReqMem|AllocTRES",
                                std::to_string(nodes) + "|" + std::to_string(got) + "|3|6M|mem=9M", options);
  CHECK(first_is_exclusive(trace) == is_exclusive);
  CHECK(trace.jobs.front().slots == (is_exclusive ? 3 : got));
  CHECK(first_demand(trace, 0) == (is_exclusive ? 6 : 9) * sacct_mib);
  CHECK(first_nodes(trace) == nodes);
}

TEST_CASE("GPUs come from the first field of a row that lists any") {
  const TraceOptions gpus{.file = "", .columns = {{"slots", "gpus"}}};
  CHECK(jobs_in(sacct_job("AllocGRES|AllocTRES", "|cpu=1,gres/gpu=2", gpus)) == "1 0 5 2");
  CHECK(jobs_in(sacct_job("AllocTRES|ReqGRES", "cpu=2,node=2|PER_NODE:gpu:4", gpus)) == "1 0 5 8");
  CHECK(jobs_in(sacct_job("NodeList|ReqGRES", "g[1-2,7]|PER_NODE:gpu:4", gpus)) == "1 0 5 12");
  CHECK(jobs_in(sacct_job("ReqGRES|ReqTRES", "PER_TASK:gpu:1|node=1,gres/gpu=4", gpus)) == "1 0 5 4");
  CHECK(jobs_in(sacct_job("AllocTRES", "cpu=1,gres/gpu=2,m+", gpus)) == "1 0 5 2");
  CHECK_THROWS_WITH(sacct_job("AllocTRES", "cpu=1,gres/gpu=1+", gpus), has_text("log:2: AllocTRES is cut short"));
}

TEST_CASE("every spelling of ReqMem gives the job's total") {
  const auto [request, mib] = GENERATE(table<std::string, double>({
      {"4000Mc", 24'000},
      {"16Gn", 32'768},
      {"16G", 16'384},
      {"62.50G", 64'000},
      {"1.50Gc", 9216},
      {"0.50Tn", 1'048'576},
      {"2252800K", 2200},
      {"4000", 4000},
      {"4000c", 24'000},
      {"4000n", 8000},
      {"", 0},
  }));
  CAPTURE(request);
  for (const bool multi_host : {true, false}) {
    const Trace trace = sacct_job("NCPUS|NNodes|ReqMem", "6|2|" + request, cluster_options(multi_host));
    CHECK(first_demand(trace, 0) == mib * sacct_mib);
    CHECK_FALSE(first_is_exclusive(trace));
  }
}

TEST_CASE("memory for each CPU counts CPUs when slots are GPUs") {
  TraceOptions options = cluster_options();
  options.columns["slots"] = "gpus";
  CHECK(first_demand(sacct_job("NCPUS|ReqMem|AllocGRES", "6|10Mc|gpu:1", options), 0) == 60 * sacct_mib);
}

TEST_CASE("a memory of 0 takes whole nodes unless the log says how much that was") {
  const std::string zero = GENERATE("0", "0n", "0c", "0?", "0Gn");
  const Trace whole = sacct_job("NCPUS|NNodes|ReqMem", "2|1|" + zero);
  CHECK(first_is_exclusive(whole));
  CHECK_THAT(joined(whole.warnings), has_text("log:2: in this row, a memory of 0"));
  const Trace known = sacct_job("ReqMem|AllocTRES", zero + "|cpu=2,mem=187000M,node=1");
  CHECK(first_demand(known, 0) == 187'000 * sacct_mib);
  CHECK_FALSE(first_is_exclusive(known));
  CHECK_FALSE(first_is_exclusive(sacct_job("ReqMem|AllocTRES", zero + "|cpu=2,node=1")));
}

TEST_CASE("typed and untyped GPUs of a TRES list are counted once") {
  CHECK(first_demand(sacct_job("AllocTRES", "cpu=4,gres/gpu:a100=4,gres/gpu=4,gres/gpumem=80G,node=2"), 1) == 4);
  CHECK(first_demand(sacct_job("AllocTRES", "cpu=4,gres/gpu:a100=1,gres/gpu:t4=3,node=2"), 1) == 4);
}

TEST_CASE("a sacct job has the nodes that its most exact field tells") {
  CHECK(first_nodes(sacct_job("NCPUS|NNodes", "8|3")) == 3);
  CHECK(first_nodes(sacct_job("NCPUS|NNodes", "4096|1K")) == 1024);
  CHECK(first_nodes(sacct_job("NNodes|AllocTRES", "1K|cpu=4096,node=1030")) == 1030);
  CHECK(first_nodes(sacct_job("NCPUS|NNodes|NodeList", "8|0.00K|a[01-03],b7")) == 4);
  CHECK(first_nodes(sacct_job("NCPUS|NNodes|NodeList", "8|2-4|a[1-3]")) == 3);
  CHECK(first_nodes(sacct_job("NCPUS", "8")) == any_nodes);
  CHECK(first_nodes(sacct_job("NCPUS|NNodes", "8|3", cluster_options(false))) == 1);
}

TEST_CASE("a sacct job that does not split evenly runs with a warning") {
  const Trace range = sacct_job("NCPUS|NNodes", "8|2-4");
  CHECK(first_nodes(range) == 2);
  CHECK_THAT(joined(range.warnings), has_text("lower end"));
  const Trace thin = sacct_job("ReqCPUS|NNodes", "2|4");
  CHECK(first_nodes(thin) == 2);
  CHECK_THAT(joined(thin.warnings), has_text("more nodes than slots"));
  const Trace nodeless = sacct_job("NCPUS|AllocGRES", "8|gpu:2");
  CHECK(first_nodes(nodeless) == 1);
  CHECK_THAT(joined(nodeless.warnings), has_text("no number of nodes"));
  const Trace uneven = trace_of(
      "JobID|Submit|ElapsedRaw|AllocTRES\n1|1740988800|5|cpu=4,gres/gpu=4,node=2\n"
      "2|1740988800|5|cpu=4,gres/gpu=5,node=2\n3|1740988800|5|cpu=4,gres/gpu=1,node=3\n",
      cluster_options());
  CHECK(uneven.demands.resources.at(1) == std::vector{4.0, 6.0, 3.0});
  CHECK_THAT(joined(uneven.warnings), has_text("log:3: in 2 rows, of which this is the first, the job's GPUs"));
}

TEST_CASE("memory and nodes that cannot be read matter only to a scenario that uses them") {
  const Trace plain = sacct_job("NCPUS|NNodes|ReqMem|Priority|Start", "2|few|lots|high|Ystday 10:00", {});
  CHECK(jobs_in(plain) == "1 0 5 2");
  CHECK_THROWS_WITH(sacct_job("NCPUS|ReqMem", "2|lots"), has_text("log:2: 'lots' in the column 'ReqMem'"));
  CHECK_THROWS_WITH(sacct_job("NCPUS|NNodes", "2|few"), has_text("log:2: 'few' in the column 'NNodes'"));
  CHECK_FALSE(slurm_memory("-4G"));
  CHECK_FALSE(slurm_memory("1e30P"));
}

TEST_CASE("a sacct job keeps its user and account and partition and priority and recorded start") {
  TraceOptions options;
  options.reads_priorities = true;
  const Trace trace = sacct_job("NCPUS|User|Account|Partition|Priority|Eligible|Start",
                                "1|orla|lab|main|4294901759|2025-03-03T08:01:00|2025-03-03T08:01:30", options);
  REQUIRE_FALSE(trace.details.users.empty());
  CHECK(trace.details.users[0] == "orla");
  CHECK(trace.details.accounts[0] == "lab");
  CHECK(trace.details.queues[0] == "main");
  CHECK(trace.details.priorities == std::vector{4294901759.0});
  CHECK(trace.details.recorded_waits == std::vector{30.0});
}

}  // namespace
}  // namespace slotsim::input
