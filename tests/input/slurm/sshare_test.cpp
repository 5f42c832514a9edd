#include "input/slurm/sshare.hpp"

#include <fmt/core.h>

#include <random>

#include "tests/input/reading.hpp"

namespace slotsim::input {
namespace {

// "account/user<parent's account shares usage; ...", and then the warnings.
std::string shares_in(std::string_view content) {
  const testing::Scratch scratch;
  std::vector<std::string> warnings;
  const std::vector<Association> tree = read_sshare(scratch.write("shares", content), warnings);
  std::string text;
  for (const Association& one : tree) {
    text += fmt::format("{}{}{}<{} {} {}; ", one.account, one.user.empty() ? "" : "/", one.user,
                        one.parent < 0 ? "" : tree[one.parent].account,
                        one.shares ? fmt::format("{:g}", *one.shares) : "parent", fmt::format("{:.0f}", one.usage));
  }
  return text + joined(warnings);
}

TEST_CASE("sshare: every form of the output gives the same tree") {
  const std::string tree =
      "root< 1 900; root/root<root 1 0; science<root 60 900; bio<science parent 123456789012; "
      "bio/ann<bio 2 123456789012; science/bob<science parent 7; arts<root 40 0; ";
  const std::string rows =
      "root|||0.000000|900|1.000000|\n"
      " root|root|1|0.009901|0|0.000000|1.000000\n"
      " science||60|0.594059|900|1.000000|\n"
      "  bio||parent|0.594059|123456789012|1.000000|\n"
      "   bio|ann|2|1.000000|123456789012|1.000000|0.333333\n"
      "  science|bob|parent|0.594059|7|1.000000|0.666667\n"
      " arts||40|0.396040|0|0.000000|\n";
  CHECK(shares_in("Account|User|RawShares|NormShares|RawUsage|EffectvUsage|FairShare\n" + rows) == tree);
  CHECK(shares_in("CLUSTER: a\nAccount|User|Raw Shares|Norm Shares|Raw Usage|Effectv Usage|FairShare|\n" + rows) ==
        tree);
  CHECK(shares_in(gzipped(rows)) == tree);
  CHECK(shares_in("Account                    User  RawShares  NormShares    RawUsage   NormUsage  FairShare \n"
                  "-------------------- ---------- ---------- ----------- ----------- ----------- ---------- \n"
                  "root                                          0.000000         900                        \n"
                  " root                      root          1    0.009901           0    0.000000   1.000000 \n"
                  " science                                60    0.594059         900    1.000000\n"
                  "  bio                               parent    0.594059 123456789012    1.000000            \n"
                  "   bio                      ann          2    1.000000 123456789012    1.000000   0.333333 \n"
                  "  science                   bob     parent    0.594059           7    1.000000   0.666667 \n"
                  " arts                                   40    0.396040           0    0.000000            \n") ==
        tree);
}

TEST_CASE("sshare: a part of the tree hangs under the root") {
  CHECK(shares_in("Account|User|RawShares\nbio|ann|2\nbio|bob|0\narts|ann|1\n") ==
        "root< 1 0; bio<root 1 0; bio/ann<bio 2 0; bio/bob<bio 0 0; arts<root 1 0; arts/ann<arts 1 0; ");
  CHECK(shares_in("RawShares|Account\n5|science\n3| bio\n") == "root< 1 0; science<root 5 0; bio<science 3 0; ");
}

TEST_CASE("sshare: a user's associations for several partitions are added up") {
  const std::string read = shares_in("Account|User|Partition|RawShares|RawUsage\nroot|a|cpu|1|10\nroot|a|gpu|2|5\n");
  CHECK_THAT(read, has_text("root< 1 0; root/a<root 3 15; "));
  CHECK_THAT(read, has_text("added up"));
}

TEST_CASE("sshare: names that are cut short are warned of, and kept apart") {
  const std::string read = shares_in(
      "Account  User RawShares\n-------- ---- ---------\n"
      "physics+              3\n physic+  ann         1\nphysics+              4\nphysics+  bob         1\n");
  CHECK_THAT(read, has_text("physics+ (line 5)<root 4 0; physics+ (line 5)/bob<"));
  CHECK_THAT(read, has_text("shares:3: names such as 'physics+' are cut short"));
}

TEST_CASE("sshare: a fault names its line") {
  const std::string header = "Account|User|RawShares|RawUsage\n";
  CHECK_THROWS_WITH(shares_in(header + "a||many|0\n"), has_text("shares:2: RawShares must be a number"));
  CHECK_THROWS_WITH(shares_in(header + "a||1|-4\n"), has_text("shares:2: RawUsage must be a number"));
  CHECK_THROWS_WITH(shares_in(header + "a|||0\n"), has_text("shares:2: RawShares is missing"));
  CHECK_THROWS_WITH(shares_in(header + "|u|1|0\n"), has_text("shares:2: the account is missing"));
  CHECK_THROWS_WITH(shares_in(header + "a||1\n"), has_text("shares:2: the row has 3 of the 4 columns"));
  CHECK_THROWS_WITH(shares_in(header + "a||1|0\na||1|0\n"), has_text("shares:3: the account 'a' is listed twice"));
  CHECK_THROWS_WITH(shares_in(header + "a||1|0\nCLUSTER: b\n"), has_text("shares:3: another cluster"));
  CHECK_THROWS_WITH(shares_in(header), has_text("lists no accounts"));
  CHECK_THROWS_WITH(shares_in("name,slots\na,1\n"), has_text("sshare --all --parsable2"));
}

TEST_CASE("sshare: a random tree is read back from its indentation") {
  std::mt19937 random(16);
  std::string text = "Account|User|RawShares\nroot||\n";
  std::string expected = "root< 1 0; ";
  std::vector<std::string> path{"root"};
  for (int row = 0; row < 300; ++row) {
    path.resize(1 + std::max(random() % path.size(), random() % path.size()));
    const std::string indent(path.size(), ' ');
    if (random() % 3 == 0) {
      text += fmt::format("{}{}|u{}|{}\n", indent, path.back(), row, row);
      expected += fmt::format("{0}/u{1}<{0} {1} 0; ", path.back(), row);
    } else {
      text += fmt::format("{}a{}||{}\n", indent, row, row);
      expected += fmt::format("a{0}<{1} {0} 0; ", row, path.back());
      path.push_back(fmt::format("a{}", row));
    }
  }
  CHECK(shares_in(text) == expected);
}

}  // namespace
}  // namespace slotsim::input
