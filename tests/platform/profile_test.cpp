#include <simgrid/forward.h>  // version.h needs it first
#include <simgrid/version.h>
#include <simgrid/s4u/Engine.hpp>
#include <simgrid/s4u/Host.hpp>

#include <tuple>

#include "platform/platform_file.hpp"
#include "support/worker.hpp"
#include "tests/engine/harness.hpp"
#include "tests/engine/near.hpp"
#include "tests/helpers/files.hpp"
#include "tests/helpers/instances.hpp"

namespace slotsim::testing {
namespace {

std::string host_with_profile(const Scratch& scratch, const std::string& attribute, const std::string& profile) {
  scratch.write("profiles/a.txt", profile);
  return scratch.write("p.xml", platform_text("<zone id='z' routing='Full'><host id=\"a\"\n" + attribute +
                                              " = 'profiles/a.txt' speed='1Gf'/></zone>"));
}

Dates changes_of(const std::vector<Outage>& outages) {
  Dates changes;
  for (const Outage& outage : outages) {
    changes.insert(changes.end(), {outage.down, outage.up});
  }
  return changes;
}

// SimGrid alone, on the file as it is.
Dates changes_in_simgrid(const std::string& file, double until) {
  support::Worker worker([&](support::Outbox& outbox) {
    static const auto* const engine = new simgrid::s4u::Engine("test");
    Dates changes;
#if SIMGRID_VERSION >= 33400
    const auto on_turning = simgrid::s4u::Host::on_onoff_cb;
#else
    const auto on_turning = simgrid::s4u::Host::on_state_change_cb;
#endif
    on_turning([&](const simgrid::s4u::Host& host) {
      if (host.is_on() == (changes.size() % 2 == 1)) {
        changes.push_back(simgrid::s4u::Engine::get_clock());
      }
    });
    engine->load_platform(file);
    engine->run_until(until);
    outbox.send(changes);
  });
  Dates changes;
  worker.receive(changes);
  return changes;
}

TEST_CASE("a state profile gives the outages that SimGrid itself applies") {
  const Scratch scratch;
  const std::string profile =
      GENERATE("1 0\n2 1\n", "# note\r\n3 0\r\n4 0\r\n7.5 1\r\nLOOPAFTER 4\r\n", "PERIODICITY 20\n2 1\n5 0\n",
               "4 0\n6 1\n9 0\n10 1\nLOOPAFTER 0\n", "+1 0\r2 +1\rPERIODICITY 30\r");
  CAPTURE(profile);
  const std::string file = host_with_profile(scratch, "state_file", profile);
  Dates changes = changes_of(platform::profile_outages(instance_on(file), 99.5));
  std::erase_if(changes, [](double date) { return date > 99.5; });
  CHECK(changes == changes_in_simgrid(file, 99.5));
}

TEST_CASE("an outage that has begun keeps its true end") {
  const Scratch scratch;
  const auto changes = [&](const std::string& profile) {
    return changes_of(platform::profile_outages(instance_on(host_with_profile(scratch, "state_file", profile)), 10));
  };
  CHECK(changes("0 0\n1 1\n9 0\n50 1\n60 0\n") == Dates{0, 1, 9, 50});
  CHECK(changes("5 0\n") == Dates{5, never});
  CHECK(changes("5 0\nLOOPAFTER 1\n") == Dates{5, never});
  CHECK(changes("5 1\nLOOPAFTER 1\n").empty());
}

TEST_CASE("an endless state profile is applied once and does not keep the run alive") {
  const Scratch scratch;
  Instance instance = instance_on(host_with_profile(scratch, "state_file", "4 0\n6 1\nPERIODICITY 10\n"));
  instance.rules.execution = GENERATE(Execution::timers, Execution::activities);
  instance.rules.queue = Queue{};
  instance.rules.retries = 1;
  add_job(instance, {0}, 0, 4);
  add_job(instance, {0}, 12, 5);
  const Run result = run(instance);
  CHECK(result.finishes() == Dates{4, 21});
  CHECK(result.lost_attempts.size() == 1);
}

TEST_CASE("a file's speed profile sets the peak and the pace") {
  const Scratch scratch;
  const std::string file = host_with_profile(scratch, "speed_file", "0 0.5\n2 4\nLOOPAFTER 1\n");
  CHECK(platform::read_platform(file, false, {}).has_speed_profiles);
  Instance instance = instance_on(file);
  CHECK(instance.hosts[0].peak_factor == 4);
  add_job(instance, {0}, 0, 1 + 4 + 1 + 2);
  CHECK_THAT(run(instance).finishes(), near({5.5}));
}

TEST_CASE("a profile may be written inside the platform file") {
  const Scratch scratch;
  const auto read = [&](const std::string& host) {
    return instance_on(scratch.write("p.xml", platform_text(R"(<zone id="z" routing="Full"><host id="a" speed="1f"/>
        <trace id="t" periodicity="600">
          1 0
          2 1
        </trace><trace_connect kind="HOST_AVAIL" trace="t" element=")" +
                                                            host + "\"/></zone>")));
  };
  CHECK(changes_of(read("a").outages) == Dates{1, 2, 601, 602});
  CHECK_THROWS_WITH(read("b"), has_text("names the host 'b', which does not exist"));
}

TEST_CASE("a trace repeats as it does in SimGrid") {
  const auto [trace, warnings] = GENERATE(table<std::string, std::size_t>({
      {"<trace id='t' file='once' periodicity='30'/>", 1},
      {"<trace id='t' file='once' periodicity='5'/>", 1},
      {"<trace id='t' file='once' periodicity='-1'/>", 0},
      {"<trace id='t' file='again' periodicity='30'/>", 1},
      {"<trace id='t' file='again' periodicity='40'/>", 0},
      {"<trace id='t' periodicity='30'>10 0\n20 1</trace>", 0},
      {"<trace id='t' periodicity='30'>10 0\n20 1\nPERIODICITY 25</trace>", 0},
  }));
  CAPTURE(trace);
  const Scratch scratch;
  scratch.write("once", "10 0\n20 1\n");
  scratch.write("again", "10 0\n20 1\nPERIODICITY 40\n");
  const std::string file =
      scratch.write("p.xml", platform_text("<zone id='z' routing='Full'><host id='a' speed='1f'/>" + trace +
                                           "<trace_connect kind='HOST_AVAIL' trace='t' element='a'/></zone>"));
  Dates changes = changes_of(platform::profile_outages(instance_on(file), 99.5));
  std::erase_if(changes, [](double date) { return date > 99.5; });
  CHECK(changes == changes_in_simgrid(file, 99.5));
  CHECK(platform::read_platform(file, false, {}).warnings.size() == warnings);
}

TEST_CASE("a profile file without steps gets a warning") {
  const Scratch scratch;
  const std::string file = host_with_profile(scratch, "state_file", GENERATE("", "# nothing\n"));
  CHECK_THAT(platform::read_platform(file, false, {}).warnings.at(0), has_text("a.txt has no steps"));
}

TEST_CASE("a broken profile is refused with its own file and line") {
  const auto [profile, message] = GENERATE(table<std::string, std::string>({
      {"1 1\n\n2 x\n", "a.txt:3: expected a number"},
      {"-1 1\n", "a.txt:1: expected a number"},
      {"1 nan\n", "a.txt:1: expected a number"},
      {"1\n", "a.txt:1: a line of a profile is"},
      {"2 1\n1 1\n", "a.txt:2: the times of a profile must not fall"},
      {"0 1\nLOOPAFTER 0\n", "a.txt:1: the period"},
      {"5 1\nPERIODICITY 2\n", "a.txt:1: the period"},
      {"1 0\n", "a.txt:1: this speed profile stays at 0"},
      {"STOCHASTIC LOOP\nEXP 1 DET 1\n", "a.txt:1: stochastic profiles are not supported"},
  }));
  const Scratch scratch;
  CHECK_THROWS_WITH(instance_on(host_with_profile(scratch, "speed_file", profile)), has_text(message));
}

}  // namespace
}  // namespace slotsim::testing
