// `slotsim init`, from a site's files to a scenario that runs.
#include <algorithm>
#include <filesystem>
#include <string>
#include <vector>

#include "tests/cli/cli.hpp"
#include "tests/helpers/catch.hpp"

namespace slotsim::testing {
namespace {

const std::string site_conf = R"(ClusterName=lab
SchedulerParameters=bf_interval=10,bf_window=120,bf_max_job_test=50,bf_continue
PriorityType=priority/multifactor
PriorityWeightFairshare=1000
PriorityWeightAge=200
PriorityDecayHalfLife=14-0
NodeName=c[1-2] CPUs=4 RealMemory=8000
NodeName=g1 CPUs=8 RealMemory=16384 Gres=gpu:a100:2
PartitionName=batch Nodes=c[1-2],g1
PartitionName=gpu Nodes=g1 PriorityJobFactor=5 PriorityTier=2
)";

const std::string site_log = R"(JobID|User|Account|Partition|Submit|Start|Elapsed|Timelimit|NCPUS|NNodes|AllocTRES|State
1|ann|bio|batch|2026-03-01T08:00:00|2026-03-01T08:00:00|00:10:00|00:20:00|8|2|cpu=8,mem=4G|COMPLETED
2|bob|bio|gpu|2026-03-01T08:01:00|2026-03-01T08:01:00|00:10:00|00:20:00|2|1|cpu=2,mem=1G,gres/gpu=1|COMPLETED
3|ann|bio|batch|2026-03-01T08:02:00|2026-03-01T08:02:00|00:05:00|00:20:00|1|1|cpu=1,mem=1G|COMPLETED
)";

std::string with_text_replaced(std::string text, const std::string& old_text, const std::string& new_text) {
  return text.replace(text.find(old_text), old_text.size(), new_text);
}

class SiteFolder : public Cli {
 public:
  SiteFolder() {
    write("slurm.conf", site_conf);
    write("jobs.sacct", site_log);
    write("shares.txt", "Account|User|RawShares\nroot||\n bio||5\n  bio|ann|1\n  bio|bob|3\n");
  }

  [[nodiscard]] std::string scenario(const std::string& arguments = "jobs.sacct slurm.conf") const {
    const Finished finished = shell("slotsim init " + arguments);
    INFO(finished.err);
    REQUIRE(finished.code == 0);
    return finished.out;
  }

  [[nodiscard]] std::string error(const std::string& arguments = "jobs.sacct slurm.conf") const {
    const Finished finished = shell("slotsim init " + arguments);
    INFO(finished.out << finished.err);
    REQUIRE(finished.code == 2);
    REQUIRE(finished.out.empty());
    return finished.err;
  }

  // Of a run that places every job.
  [[nodiscard]] Json instance(const std::string& arguments) const {
    const Json result = summary(scenario(arguments), "--no-optimum");
    CHECK(result["policies"][0]["rejected"] == 0);
    return result["instance"];
  }
};

void check_has_texts(const std::string& text, const std::vector<std::string>& parts) {
  for (const std::string& part : parts) {
    CHECK_THAT(text, has_text(part));
  }
}

TEST_CASE("init writes a Slurm site's nodes and settings, and says where each came from") {
  const SiteFolder site;
  const std::string yaml = site.scenario("shares.txt jobs.sacct slurm.conf");
  check_has_texts(
      yaml, {"resources: {memory: amount, gpu: devices}",
             "{name: c, count: 2, slots: 4, resources: {memory: 8000MiB}, labels: {partition: batch}}  # c[1-2]",
             "{name: g, count: 1, slots: 8, resources: {memory: 16GiB, gpu: 2}, labels: {partition: [batch, gpu]}}",
             "as_submitted: true", "node_sizes: [4, 8]", "order: slurm", "bf_interval: 10s", "bf_window: 2h",
             "# slurm.conf:2 bf_window=120", "bf_max_job_test: 50", "tiers: {gpu: 2}", "fair_share: 1000", "age: 200",
             "half_life: 14d", "partitions: {gpu: 5}", "/shares.txt", "bf_continue"});
  const Json result = site.summary(yaml);
  CHECK(result["policies"][0]["label"] == "slurm");
  CHECK(result["policies"][0]["placed"] == 3);
  CHECK(logged(site, "slurm", "host") == std::vector<std::string>{"c-0|c-1", "g-0", "g-0"});
}

TEST_CASE("init finds the same nodes in each of Slurm's descriptions") {
  const SiteFolder site;
  site.write("sinfo.txt",
             "NODELIST|PARTITION|CPUS|MEMORY|GRES\nc[1-2]|batch*|4|8000|(null)\ng1|batch*|8|16384|gpu:a100:2\n"
             "g1|gpu|8|16384|gpu:a100:2(S:0)\n");
  site.write("nodes.txt",
             "NodeName=g1 CPUTot=8 Gres=gpu:a100:2(S:0) RealMemory=16384 Partitions=gpu,batch\n"
             "NodeName=c2 CPUTot=4 Gres=(null) RealMemory=8000 Partitions=batch\n"
             "NodeName=c1 CPUTot=4 Gres=(null) RealMemory=8000 Partitions=batch\n");
  site.write("nodes.conf",
             "nodename=DEFAULT Sockets=2 CoresPerSocket=1 ThreadsPerCore=2 realmemory=8000\nNodeName=c[1-2]\n"
             "NodeName=g1 CoresPerSocket=2 RealMemory=16384 Gres=gpu:a100:1,gpu:v100:1 Feature=big\n");
  site.write("outer.conf",
             "Include /etc/absent/nodes.conf\nNodeSet=cards Feature=big\nPartitionName=DEFAULT PriorityTier=2\n"
             "PartitionName=gpu Nodes=cards\nPartitionName=batch Nodes=ALL PriorityTier=1\n");
  site.write("bare.conf",
             "Include absent.conf\nPartitionName=batch Nodes=ALL\nPartitionName=gpu Nodes=g1 Priority=2\n");
  const auto groups_of = [](const std::string& yaml) {
    const std::size_t first = yaml.find("  - {name");
    return yaml.substr(first, yaml.find("\n\n", first) - first);
  };
  const std::string expected = groups_of(site.scenario());
  for (const std::string files : {"sinfo.txt", "nodes.txt", "outer.conf", "nodes.conf outer.conf",
                                  "bare.conf nodes.txt", "sinfo.txt slurm.conf nodes.txt slurm.conf"}) {
    INFO(files);
    const std::string yaml = site.scenario("jobs.sacct " + files);
    CHECK(groups_of(yaml) == expected);
    CHECK((yaml.find("tiers: {gpu: 2}") != std::string::npos) == (files.find(".conf") != std::string::npos));
  }
}

TEST_CASE("init follows Slurm's other ways to set the scheduler") {
  const SiteFolder site;
  const auto with_settings = [&](const std::string& lines) {
    site.write("slurm.conf", site_conf + lines + "\n");
    return site.scenario();
  };
  CHECK_THAT(with_settings("schedulertype=SCHED/Builtin"), has_text("backfill: false"));
  CHECK_THAT(with_settings("SchedulerParameters=bf_interval=-1"), has_text("backfill: false"));
  CHECK_THAT(with_settings("SchedulerParameters=bf_resolution=9999"), !has_text("bf_resolution"));
  CHECK_THAT(with_settings("PriorityType=priority/basic"), !has_text("multifactor"));
  CHECK_THAT(with_settings("SelectTypeParameters=CR_Core"), has_text("resources: {gpu: devices}"));
  CHECK_THAT(with_settings("PriorityWeightPartition=10 PriorityFlags=NO_NORMAL_PART"), has_text("partition: 50 "));
  site.write("either.sacct", with_text_replaced(site_log, "|gpu|", "|gpu,batch|"));
  CHECK(site.instance("either.sacct slurm.conf")["jobs"] == 3);
  site.write("config.txt", "Configuration data as of 2026-03-01T08:00:00\nPriorityWeightAge       = 77\n");
  CHECK_THAT(site.scenario("jobs.sacct slurm.conf config.txt"), has_text("age: 77"));
  site.write("jobs.sacct", "JobID|Submit|Elapsed|NCPUS\n1|2026-03-01T08:00:00|00:10:00|2\n");
  CHECK_THAT(site.scenario(), has_text("No fair share: the log names no users"));
}

TEST_CASE("init names what the site uses that is not modelled, and nothing else") {
  const SiteFolder site;
  const std::string plain = site.scenario();
  site.write("slurm.conf", site_conf +
                               "PreemptType=preempt/qos\nPriorityWeightQOS=9\nTopologyPlugin=topology/tree\n"
                               "NodeName=x1 CPUs=4 RealMemory=100 Weight=7\nPartitionName=x Nodes=x1\n");
  site.write(
      "jobs.sacct",
      "JobID|User|Partition|Submit|Eligible|Elapsed|NCPUS|Reservation|Constraints|ReqTRES\n"
      "1|ann|gpu|2026-03-01T08:00:00|2026-03-01T09:00:00|00:10:00|2|class|ib|cpu=2,gres/gpu:a100=1,license/x=1\n");
  const std::string busy = site.scenario();
  for (const std::string feature : {"- QOS: slurm.conf:12", "Preemption", "Topology", "Node weights", "Dependencies",
                                    "Reservations: 1 job", "Constraints on", "Types of GPU", "Licenses"}) {
    CHECK_THAT(busy, has_text(feature));
    CHECK_THAT(plain, !has_text(feature));
  }
}

TEST_CASE("init's scenario runs wherever it is written, and overwrites nothing unasked") {
  const SiteFolder site;
  CHECK(
      site.shell(
              R"(set -e; mkdir "my site" other; mv slurm.conf shares.txt "my site"; mv jobs.sacct "my site/#1: 'jobs\""
    slotsim init "my site"/* > other/printed.yaml
    slotsim init "my site"/* --out new/folder/far.yaml
    slotsim init "my site"/* --out "my site/near.yaml"
    slotsim check other/printed.yaml; slotsim check new/folder/far.yaml
    mv "my site" moved; slotsim check moved/near.yaml; mv moved/slurm.conf .)")
          .code == 0);
  site.write("jobs.sacct", site_log);
  site.write("mine.yaml", "precious");
  CHECK_THAT(site.error("jobs.sacct slurm.conf --out mine.yaml"), has_text("mine.yaml: the file already exists"));
  CHECK_THAT(site.error("jobs.sacct absent --out mine.yaml --force"), has_text("absent"));
  CHECK(site.read("mine.yaml") == "precious");
  CHECK_THAT(site.error("jobs.sacct slurm.conf --out ./slurm.conf --force"), has_text("one of the files to read"));
  CHECK_THAT(site.scenario("jobs.sacct slurm.conf --out mine.yaml --force"), has_text("Wrote mine.yaml"));
  CHECK_THAT(site.read("mine.yaml"), has_text("file: jobs.sacct"));
}

TEST_CASE("init refuses files that do not belong together, and names them") {
  const SiteFolder site;
  site.write("old.sacct", with_text_replaced(site_log, "|gpu|", "|old|"));
  CHECK_THAT(site.error("old.sacct slurm.conf"),
             has_text("old.sacct:3: no node of slurm.conf is in the partition 'old'"));
  const Finished lenient = site.shell("slotsim init old.sacct slurm.conf --lenient");
  CHECK_THAT(lenient.err, has_text("1 row left out"));
  CHECK(site.summary(lenient.out)["instance"]["jobs"] == 2);

  const std::string titles = "JobID|Partition|Submit|Elapsed|NCPUS|";
  const std::string job = "|batch|2026-03-01T08:00:00|00:10:00|";
  site.write("named.sacct", titles + "Cluster\n1" + job + "2|other\n");
  CHECK_THAT(site.error("named.sacct slurm.conf"),
             has_text("named.sacct:2: 1 job ran on the cluster 'other', and slurm.conf"));
  site.write("nodes.sacct", titles + "NodeList\n1" + job + "2|x[1-2]\n2" + job + "2|x7\n");
  CHECK_THAT(site.error("nodes.sacct slurm.conf"),
             has_text("nodes.sacct: 2 jobs ran on nodes that are not in slurm.conf"));
  site.write("large.sacct", titles + "NNodes\n1" + job + "128|1\n");
  CHECK_THAT(site.error("large.sacct slurm.conf"), has_text("would not fit the hosts of slurm.conf"));
  site.write("nodes.txt", "NodeName=z1 CPUTot=4 Partitions=batch\n");
  CHECK_THAT(site.error("jobs.sacct slurm.conf nodes.txt"),
             has_text("nodes.txt: most of its nodes are not in slurm.conf"));
  site.write("shares.txt", "Account|User|RawShares\narts|zoe|1\n");
  CHECK_THAT(site.error("jobs.sacct slurm.conf shares.txt"), has_text("shares.txt: this has none of the users"));
  site.write("shares.txt", "Account|User|RawShares\nbio|ann|1\n");
  CHECK_THAT(site.shell("slotsim init jobs.sacct slurm.conf shares.txt").err,
             has_text("'bob' in the account 'bio' is missing"));
  CHECK_THAT(site.error("jobs.sacct old.sacct"), has_text("old.sacct: this is a second job log, after jobs.sacct"));
}

TEST_CASE("init names a file or a setting that it cannot read") {
  const SiteFolder site;
  site.write("notes.txt", "Dear diary\n");
  CHECK_THAT(site.error("jobs.sacct notes.txt"), has_text("notes.txt: this is no known kind of file"));
  CHECK_THAT(site.error("<(cat jobs.sacct)"), has_text("this is a pipe"));
  CHECK_THAT(site.error("shares.txt"), has_text("shares.txt: shares alone"));
  CHECK_THAT(site.error(""), has_text("FILE... is missing"));
  CHECK_THAT(site.error("$(seq 257)"), has_text("past the limit of 256"));
  for (const std::string setting :
       {"PriorityWeightAge=heavy", "PriorityMaxAge=soon", "SchedulerParameters=bf_window=2h",
        "SchedulerType=sched/wiki", "PartitionName=p Nodes=c1 PriorityTier=high", "PriorityFavorSmall=maybe",
        "NodeName=q CPUs=many"}) {
    site.write("slurm.conf", site_conf + setting + "\n");
    CHECK_THAT(site.error(), has_text("slurm.conf:11: "));
  }
}

TEST_CASE("init writes a scenario for each other format of log, with hosts or without") {
  const SiteFolder site;
  site.write("log.swf", "; MaxProcs: 64\n1 0 5 50 4 -1 -1 4 600 -1 1 7 3 -1 2 5 -1 -1\n");
  site.write("batsim.json", R"({"jobs": [{"id": "a", "subtime": 0, "res": 2, "profile": "nap"}],
    "profiles": {"nap": {"type": "delay", "delay": 10}}, "nb_res": 12})");
  site.write("jobs.csv", "Job ID,Submit Time,Run Time,Cores,mem_gib\na,0,10,3,1\nb,5,10,4,2\nc,20,1,5,1\n");
  site.write("hosts.csv", "hostname,cpus,ram_gib,gpus\nn1,16,64,2\nn2,16,64,2\nbig,32,128,2\n");
  site.write("platform.xml", R"(<?xml version='1.0'?><!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
    <platform version="4.1"><zone id="z" routing="Full"><host id="h" speed="1Gf" core="6"/></zone></platform>)");
  CHECK(site.instance("log.swf")["slots"] == 64);
  CHECK(site.instance("batsim.json")["slots"] == 12);
  CHECK(site.instance("jobs.csv")["slots"] == 7);
  CHECK(site.instance("jobs.sacct")["slots"] == 11);
  CHECK(site.instance("batsim.json platform.xml")["slots"] == 6);
  CHECK(site.instance("log.swf slurm.conf")["slots"] == 16);
  CHECK(site.instance("slurm.conf")["hosts"] == 3);
  for (const std::string log : {"jobs.csv", "jobs.sacct", "log.swf", ""}) {
    CHECK(site.instance(log + " hosts.csv")["slots"] == 64);
  }
  CHECK_THAT(site.scenario("jobs.csv hosts.csv"),
             has_text("{name: n, count: 2, slots: 16, resources: {memory: 64GiB}"));
  site.write("sized.csv", "name,slots,memory\nn1,16,64GiB\n");
  CHECK_THAT(site.scenario("jobs.csv sized.csv"), has_text("resources: {memory: 64GiB}"));
  site.write("sized.csv", "name,slots,memory\nn1,16,64\n");
  CHECK_THAT(site.shell("slotsim init jobs.csv sized.csv").err, has_text("the column 'memory' has no unit"));
  site.write("bare.sacct", "1|2026-03-01T08:00:00|00:10:00|6\n");
  CHECK_THAT(site.error("bare.sacct"), has_text("--fields"));
  CHECK(site.instance("bare.sacct --fields JobID,Submit,Elapsed,NCPUS")["slots"] == 6);
  site.write("data.csv", "arrival,duration,input\n0,5,1000000\n");
  CHECK(site.instance("data.csv hosts.csv")["jobs"] == 1);
  site.write("bound.csv", "id,hosts\na,n1|big\n");
  CHECK(site.instance("bound.csv hosts.csv")["jobs"] == 1);
  for (const std::string log : {"pbs/torque", "lsf/version10", "grid_engine/json", "sacct/json"}) {
    CHECK(site.instance("--lenient " + source_file("tests/fuzz/seeds/" + log))["jobs"] > 0);
  }
}

TEST_CASE("a site's scenario answers what-ifs through --set, a sweep and a plan") {
  const SiteFolder site;
  site.write("slurm.conf",
             "SchedulerParameters=batch_sched_delay=0\nPriorityType=priority/multifactor\nPriorityWeightAge=100000\n"
             "NodeName=c1 CPUs=4\nPartitionName=batch Nodes=c1\n");
  site.write(
      "jobs.sacct",
      "JobID|User|Partition|Submit|Elapsed|Timelimit|NCPUS|NNodes\n"
      "1|ann|batch|2026-03-01T08:00:00|01:00:00|01:00:00|4|1\n2|ann|batch|2026-03-01T08:10:00|01:00:00|01:00:00|4|1\n"
      "3|bob|batch|2026-03-01T08:20:00|00:30:00|00:30:00|4|1\n");
  const std::string yaml = site.scenario();
  const auto minutes_waited = [&](const std::string& flags) {
    return site.summary(yaml, "--no-optimum " + flags)["policies"][0]["mean_wait"].get<double>() * 3 / 60;
  };
  const auto about = [](double minutes) { return Approx(minutes).margin(0.2); };
  CHECK(minutes_waited("") == about(50 + 100));
  CHECK(minutes_waited("--set hosts.c.count=2") == about(40));
  CHECK(minutes_waited("--set jobs.rate_factor=2") == about(55 + 110));
  CHECK(minutes_waited("--set queue.priority.multifactor.weights.fair_share=100000") == about(40 + 80));

  const std::string sweep = "--no-optimum --set 'sweep={seeds: 3, vary: {hosts.c.count: [1, 3]}}' --set jobs.jitter=1s";
  REQUIRE(site.shell("rm -r out").code == 0);
  REQUIRE(site.attempt(yaml, sweep, "sweep").code == 0);
  for (const CsvRow& run : site.csv("out/runs.csv")) {
    CHECK(std::stod(run.at("mean_wait")) * 3 / 60 == about(run.at("hosts.c.count") == "1" ? 150 : 0));
  }
  const std::string plan = "--set 'plan={vary: hosts.c.count, range: [1, 4], target: {mean_wait: 25min}, seeds: 3}'";
  REQUIRE(site.shell("rm -r out").code == 0);
  CHECK(site.summary(yaml, plan + " --set jobs.jitter=1s", "plan")["policies"][0]["needed"] == 2);
}

}  // namespace
}  // namespace slotsim::testing
