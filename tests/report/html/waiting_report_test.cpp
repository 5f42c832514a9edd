#include "tests/report/html/report_page.hpp"

namespace slotsim::testing {
namespace {

const std::string logged_queue = R"(capacity: concurrent
when_full: queue
hosts: [{name: pool, slots: 4}]
jobs: {source: trace, file: jobs.csv}
policies:
  - first-fit
  - {name: first-fit, label: shortest, queue: {priority: shortest}}
)";

// The mean wait is 68 s in order of arrival, 52 s shortest first, and 38 s in the best of all 120 orders.
const std::string logged_jobs =
    "arrival,slots,duration,start\n0,4,100,0\n10,2,100,160\n20,2,50,300\n30,4,10,350\n400,1,10,400\n";

}  // namespace

TEST_CASE("Chromium draws the waits beside the least possible and beside the record") {
  SKIP_WITHOUT_CHROMIUM();
  const Cli cli;
  cli.write("jobs.csv", logged_jobs);
  cli.summary(logged_queue);
  const std::vector<CsvRow> queue = cli.csv("out/queue.csv");
  ReportPage page(cli);
  page.check_sound();

  CHECK_THAT(page.text("#finding"), has_text("38 s (73.1%) is for lack of capacity"));
  CHECK_THAT(page.text("header"), has_text("face value"));
  CHECK_THAT(page.text("#ranking figcaption"), has_text("its longest wait is 2.3 min"));
  CHECK(page.figures("ranking", "proven lower bound", "x") == Figures{38, 38});
  CHECK(page.figures("ranking", "recorded in the log", "x") == Figures{150, 150});
  CHECK(page.saved_csv("policies").at(0).at("least_mean_wait.lower") == "38");
  CHECK(page.figures("queue", "shortest", "y") == column_of(queue, "shortest", "queue_length"));
  CHECK(page.figures("queue", "best offline schedule found", "y") ==
        column_of(queue, "shortest", "offline_queue_length"));
  CHECK_THAT(page.text("#recorded"), has_text("48.0%"));
  CHECK(page.figures("sizes", "recorded in the log", "x") == Figures{0, 215, 160});
  CHECK(page.figures("sizes", "first-fit", "x") == Figures{0, 85, 85});
  CHECK(page.figures("record", "recorded in the log", "y") == Figures{430.0 / 3, 320, 0});
}

TEST_CASE("Chromium draws a sweep's mean wait with its bound") {
  SKIP_WITHOUT_CHROMIUM();
  const Cli cli;
  cli.write("jobs.csv", logged_jobs);
  cli.summary(logged_queue + "sweep: {seeds: 2, vary: {hosts.pool.slots: [4, 12]}}\n", "", "sweep");
  ReportPage page(cli);
  page.check_sound();
  const std::string figure = page.evaluate("document.querySelector('figure').id");
  CHECK(page.figures(figure, "proven lower bound", "y") == Figures{38, 0});
  CHECK(page.figures(figure, "recorded in the log", "y") == Figures{150, 150});
  CHECK_THAT(page.text(), has_text("Least possible") && has_text("face value"));
}

TEST_CASE("Chromium names the Slurm settings in which policies differ") {
  SKIP_WITHOUT_CHROMIUM();
  const Cli cli;
  cli.write("jobs.csv", logged_jobs);
  cli.summary(
      logged_queue + "queue: {order: slurm, priority: {multifactor: {weights: {age: 1000}}}}\n",
      "--no-optimum --set 'policies=[first-fit, {name: first-fit, label: eager, queue: {slurm: {bf_interval: 5}}}]'");
  ReportPage page(cli);
  page.check_sound();
  CHECK_THAT(page.text("#policies"), has_text("slurm (bf_interval 5 s)") && has_text("slurm (bf_interval 30 s)"));
  CHECK_THAT(page.text(), has_text("weights.age 1,000") && has_text("bf_max_job_test 500"));
}

}  // namespace slotsim::testing
