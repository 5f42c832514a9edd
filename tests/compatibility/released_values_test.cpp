// 0.1.0/ holds what that release gave for each line of cases.txt, as written by record.sh.
#include <algorithm>
#include <cmath>
#include <limits>
#include <regex>
#include <sstream>

#include "tests/cli/cli.hpp"
#include "tests/helpers/catch.hpp"

namespace slotsim::testing {
namespace {

using Lines = std::vector<std::string>;

std::string guard_file(const std::string& name) { return source_file("tests/compatibility/" + name); }

Lines released_cases(bool with_public_data) {
  Lines names;
  std::istringstream lines(read_file(guard_file("cases.txt")));
  for (std::string line; std::getline(lines, line);) {
    const bool needs_data = std::regex_search(line, std::regex("shipped/traces|public-graph"));
    if (!line.starts_with('#') && needs_data == with_public_data) {
      names.push_back(line.substr(0, line.find(' ')));
    }
  }
  return names;
}

// Sentences may be reworded, and a better guarantee may be proven.
bool is_held(const std::string& field) {
  static const std::regex free_to_change(
      R"(^/version$|/(notes|warnings|knows)(/\d+)?$|[/_]note$|/reason$|/guarantee(/mean|/ci95)?$)");
  return !std::regex_search(field, free_to_change);
}

// Takes today's figure for the released one, if both are numbers and differ by at most `tolerance`.
void adopt(Json& released, const Json& now, const std::string& field,
           double tolerance = std::numeric_limits<double>::infinity()) {
  const Json::json_pointer path(field);
  if (released.contains(path) && released[path].is_number() && now.contains(path) && now[path].is_number() &&
      std::abs(released[path].get<double>() - now[path].get<double>()) <= tolerance) {
    released[path] = now[path];
  }
}

// The released summary of a run, with today's range for the optimum where that lies inside the released one. A lower
// `upper` fixes the ratio, and a higher `lower` is another offline schedule, whose figures are then free.
Json with_narrower_ranges(Json released, const Json& now) {
  const Json policies = now.value("policies", Json::array());
  for (std::size_t index = 0; index < std::min(policies.size(), released.value("policies", Json()).size()); ++index) {
    Json& policy = released["policies"][index];
    const Json was = policy.value("optimum", Json());
    const Json is = policies[index].value("optimum", Json());
    if (!was.is_object() || !is.is_object() || !is.value("lower", Json()).is_number() ||
        !is.value("upper", Json()).is_number() || is["lower"] < was["lower"] || is["upper"] < is["lower"] ||
        was["upper"] < is["upper"]) {
      continue;
    }
    policy["optimum"].update({{"lower", is["lower"]}, {"upper", is["upper"]}, {"exact", is["lower"] == is["upper"]}});
    if (is["upper"] != was["upper"]) {
      policy["ratio"] = policy["ratio"].get<double>() * was["upper"].get<double>() / is["upper"].get<double>();
      adopt(released, now, "/policies/" + std::to_string(index) + "/ratio", 1e-12);
    }
    if (is["lower"] != was["lower"]) {
      adopt(released, now, "/policies/" + std::to_string(index) + "/optimum/utilization");
      adopt(released, now, "/policies/" + std::to_string(index) + "/optimum/placed");
      for (std::size_t group = 0; group < released["groups"].size(); ++group) {
        adopt(released, now, "/groups/" + std::to_string(group) + "/optimum_utilization");
      }
    }
  }
  return released;
}

Lines changed_fields(const Json& as_released, const Json& now) {
  const Json released = with_narrower_ranges(as_released, now);
  Lines changed;
  for (const Json fields = released.flatten(); const auto& [field, value] : fields.items()) {
    const Json::json_pointer path(field);
    if (is_held(field) && (!now.contains(path) || now.at(path) != released.at(path))) {
      changed.push_back(field + " was " + value.dump() + ", is " + (now.contains(path) ? now.at(path).dump() : "gone"));
    }
  }
  return changed;
}

Json released_summary(const std::string& name) { return Json::parse(read_file(guard_file("0.1.0/" + name + ".json"))); }

// All that differs from the release in one case.
Lines departures(const std::string& name, const std::string& witness) {
  const Cli cli;
  const Finished run = cli.shell("'" + guard_file("record.sh") + "' " + name + " '" + witness + "' .");
  if (run.code != 0) {
    return {run.err};
  }
  Lines changed = changed_fields(released_summary(name), Json::parse(cli.read(name + ".json")));
  const std::string sums = guard_file("0.1.0/" + name + ".sums");
  if (std::filesystem::exists(sums) && cli.read(name + ".sums") != read_file(sums)) {
    changed.push_back("the checksums were\n" + read_file(sums) + "and are\n" + cli.read(name + ".sums"));
  }
  return changed;
}

void check_none(const Lines& found) {
  CAPTURE(found);
  CHECK(found.empty());
}

}  // namespace

TEST_CASE("released scenarios and plugins and half-finished sweeps give the released figures and job logs") {
  const std::string name = GENERATE(from_range(released_cases(false)));
  INFO(name);
  check_none(departures(name, RELEASED_WITNESS));
}

TEST_CASE("released scenarios on public data give the released figures and job logs") {
  SKIP_WITHOUT_DATA();
  const std::string name = GENERATE(from_range(released_cases(true)));
  INFO(name);
  check_none(departures(name, RELEASED_WITNESS));
}

TEST_CASE("a released plugin's source sees the same when it is built against today's headers") {
  check_none(departures("witness-horizon", CURRENT_WITNESS));
  check_none(departures("witness-concurrent", CURRENT_WITNESS));
}

TEST_CASE("the guard notices a plugin and a program that differ by a member of HostState") {
  CHECK_FALSE(departures("witness-horizon", GROWN_WITNESS).empty());
}

TEST_CASE("the guard notices a figure that changes in its last bit and a field that goes") {
  const Json released = released_summary("failures");
  Json now = released;
  now["policies"][1]["mean_wait"] = std::nextafter(released["policies"][1]["mean_wait"].get<double>(), 0);
  now["policies"][2].erase("makespan");
  now["policies"][2]["a_new_field"] = 1;
  const Lines changed = changed_fields(released, now);
  REQUIRE(changed.size() == 2);
  CHECK_THAT(changed[0], has_text("/policies/1/mean_wait was"));
  CHECK_THAT(changed[1], has_text("is gone"));
}

TEST_CASE("the guard accepts a range for the optimum that lies inside the released one and nothing beside it") {
  const Json released = released_summary("busy-cluster");
  const Json& first = released["policies"][0];
  const double lower = first["optimum"]["lower"];
  const double upper = first["optimum"]["upper"];
  const double step = (upper - lower) / 4;
  REQUIRE(step > 0);
  const auto with_range = [&](double new_lower, double new_upper) {
    Json now = released;
    now["policies"][0]["optimum"].update({{"lower", new_lower}, {"upper", new_upper}});
    if (new_upper != upper) {
      now["policies"][0]["ratio"] = first["value"].get<double>() / new_upper;
    }
    return now;
  };
  const auto passes = [&](Json now, const std::string& field = "/version", const Json& value = "") {
    now[Json::json_pointer(field)] = value;
    return changed_fields(released, now).empty();
  };
  CHECK(passes(with_range(lower + step, upper - step)));
  CHECK(passes(with_range(lower + step, upper), "/policies/0/optimum/placed", 1));
  CHECK(passes(with_range(lower + step, lower + step), "/policies/0/optimum/exact", true));

  CHECK_FALSE(passes(with_range(std::nextafter(lower, 0), upper - step)));
  CHECK_FALSE(passes(with_range(lower + step, std::nextafter(upper, 2 * upper))));
  CHECK_FALSE(passes(with_range(upper - step, lower + step)));
  CHECK_FALSE(passes(with_range(lower + step, lower + step)));
  CHECK_FALSE(passes(with_range(lower + step, upper - step), "/policies/0/optimum/exact", true));
  CHECK_FALSE(passes(with_range(lower + step, upper - step), "/policies/0/ratio", first["ratio"]));
  CHECK_FALSE(passes(with_range(lower + step, upper - step), "/policies/0/placed", 1));
  CHECK_FALSE(passes(with_range(lower + step, upper), "/policies/0/optimum/placed", nullptr));
  CHECK_FALSE(passes(with_range(lower, upper - step), "/policies/0/optimum/placed", 1));
  CHECK_FALSE(passes(released, "/policies/0/optimum", nullptr));
}

TEST_CASE("a half-finished sweep makes only the runs that it lacks and keeps the order of its columns") {
  const auto [folder, stored] = GENERATE(table<std::string, std::string>({{"sweep", "3 of 8"}, {"site", "3 of 6"}}));
  const Cli cli;
  const Finished sweep = cli.shell("cp -r '" + guard_file(folder) + "'/. . && slotsim sweep study.yaml --out half");
  REQUIRE(sweep.code == 0);
  CHECK_THAT(sweep.err, has_text(stored + " runs already stored"));
  std::istringstream headers(read_file(guard_file("0.1.0/sweep-columns.txt")));
  for (std::string file, columns; headers >> file >> columns;) {
    CHECK_THAT(cli.read("half/" + file), has_text(columns));
  }
}

}  // namespace slotsim::testing
