#include <vector>

#include "tests/helpers/catch.hpp"
#include "tests/helpers/files.hpp"
#include "tests/helpers/instances.hpp"
#include "tests/policies/rig.hpp"

using namespace slotsim;
using namespace slotsim::policies;
using namespace slotsim::testing;

namespace {

Instance two_hosts_and_jobs(int jobs) {
  Instance instance = with_hosts({4, 4});
  for (int job = 0; job < jobs; ++job) {
    add_job(instance, {0, 1});
  }
  return instance;
}

}  // namespace

TEST_CASE("the example plugin loads and reads its option") {
  const Played played =
      play(two_hosts_and_jobs(6), spec_of("plugin", {{"library", EXAMPLE_PLUGIN}, {"headroom", "0.5"}}));
  CHECK(played.hosts == std::vector<HostId>{0, 0, 1, 1, 0, 1});
  CHECK(played.account.options ==
        std::vector<std::pair<std::string, Setting>>{{"library", "libkeep_headroom.so"}, {"headroom", 0.5}});
  CHECK(played.account.knows.empty());
}

TEST_CASE("what a plugin asks about the future is on the record") {
  CHECK(play(two_hosts_and_jobs(2), misbehaving("spite")).account.knows == std::vector<std::string>{"demand"});
}

TEST_CASE("an option that a plugin does not ask for or cannot read is refused") {
  const Instance instance = two_hosts_and_jobs(1);
  CHECK_THROWS_WITH(play(instance, spec_of("plugin", {{"library", EXAMPLE_PLUGIN}, {"hedroom", "0.5"}})),
                    has_text("no option 'hedroom'; did you mean 'headroom'?"));
  CHECK_THROWS_WITH(play(instance, spec_of("plugin", {{"library", EXAMPLE_PLUGIN}, {"headroom", "lots"}})),
                    has_text("'headroom' must be a number, not 'lots'"));
}

TEST_CASE("a library that is no usable plugin is refused under the policy's label") {
  const Scratch scratch;
  const Instance instance = two_hosts_and_jobs(1);
  for (const auto& [library, cause] :
       std::vector<std::pair<std::string, std::string>>{{scratch.path("libnone.so"), "does not exist"},
                                                        {scratch.write("libtext.so", "text"), "cannot be loaded"},
                                                        {UNEXPORTED_PLUGIN, "add SLOTSIM_PLUGIN"},
                                                        {WRONG_VERSION_PLUGIN, "rebuild it"}}) {
    PolicySpec spec = spec_of("plugin", {{"library", library}});
    spec.label = "mine";
    CHECK_NOTHROW(check_options(spec));
    CHECK_THROWS_AS(play(instance, spec), InputError);
    CHECK_THROWS_WITH(play(instance, spec), has_text("s.yaml:3:5: policy 'mine'") && has_text(cause));
  }
}

TEST_CASE("a plugin's exception or wrong host reaches the caller even through the guard") {
  const Instance instance = two_hosts_and_jobs(8);
  CHECK_THROWS_WITH(play(instance, misbehaving("throw-at-start")), "no licence for this policy");
  CHECK_THROWS_WITH(play(instance, guarded(misbehaving("throw"))), "out of ideas");
  CHECK_THROWS_WITH(play(instance, guarded(misbehaving("wrong-host"))), has_text("not open"));
}
