#include "study/sweep/slurm.hpp"

#include <fmt/format.h>
#include <sys/wait.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <cstdlib>
#include <optional>
#include <sstream>

#include "study/sweep/fingerprint.hpp"
#include "study/sweep/run_store.hpp"

namespace slotsim::study {
namespace {

std::string replaced(const std::string& text, char letter, std::string_view replacement) {
  std::string result;
  for (const char& own : text) {
    result += own == letter ? replacement : std::string_view(&own, 1);
  }
  return result;
}

std::string shell_word(const std::string& text) { return "'" + replaced(text, '\'', R"('\'')") + "'"; }

struct SlurmAnswer {
  std::string program;
  std::string output;  // on either stream
  bool failed = false;

  void check() const {
    if (failed) {
      throw RunError(fmt::format("{} failed:\n{}", program, output.substr(0, output.find_last_not_of('\n') + 1)));
    }
  }
};

SlurmAnswer ask_slurm(const std::vector<std::string>& words) {
  constexpr int not_found = 127;
  // The first would make an array of the merge. The others come as an option where they are wanted.
  std::string command = "unset SBATCH_ARRAY_INX SBATCH_CLUSTERS SLURM_CLUSTERS; ";
  for (const std::string& word : words) {
    command += shell_word(word) + " ";
  }
  FILE* pipe = popen((command + "</dev/null 2>&1").c_str(), "r");
  if (pipe == nullptr) {
    throw RunError(fmt::format("cannot start {}", words.front()));
  }
  std::string output;
  for (std::array<char, 4096> block{}; std::fgets(block.data(), block.size(), pipe) != nullptr;) {
    output += block.data();
  }
  const int status = pclose(pipe);
  if (WIFEXITED(status) && WEXITSTATUS(status) == not_found) {
    throw InputError({"--slurm"}, fmt::format("there is no {} here; run this on a login node of the cluster, or use "
                                              "--shard with another batch system",
                                              words.front()));
  }
  return {words.front(), output, status != 0};
}

std::optional<std::int64_t> configured_number(const std::string& configuration, const std::string& key) {
  const std::size_t at = configuration.find(key);
  std::int64_t number = 0;
  std::istringstream rest(at == std::string::npos ? "" : configuration.substr(configuration.find('=', at) + 1));
  return rest >> number ? std::optional(number) : std::nullopt;
}

// The user's options come after those that they may change, and before those that they may not.
SlurmAnswer submit_script(const SbatchOptions& options, const std::filesystem::path& script, const std::string& log,
                          const std::string& fixed_option) {
  std::vector<std::string> words{"sbatch", "--job-name=slotsim-" + script.stem().string(),
                                 "--output=" + replaced(script.parent_path(), '%', "%%") + "/" + log};
  words.insert(words.end(), options.words.begin(), options.words.end());
  if (!options.clusters.empty()) {
    words.push_back("--clusters=" + options.clusters);
  }
  words.insert(words.end(), {"--parsable", fixed_option, script});
  return ask_slurm(words);
}

struct SubmittedJob {
  std::string id;
  std::string cluster;
};

// From a line "7001" or "7001;west", or from the sentence that a site's wrapper of sbatch may print instead.
SubmittedJob job_in(const SlurmAnswer& answer) {
  constexpr std::string_view sentence = "Submitted batch job ";
  std::istringstream lines(answer.output);
  for (std::string line; std::getline(lines, line);) {
    const bool is_sentence = line.starts_with(sentence);
    const std::string_view separator = is_sentence ? " on cluster " : ";";
    line.erase(0, is_sentence ? sentence.size() : 0);
    const std::size_t end = line.find(separator);
    if (const std::string id = line.substr(0, end);
        !id.empty() && id.find_first_not_of("0123456789") == std::string::npos) {
      return {id, end == std::string::npos ? "" : line.substr(end + separator.size())};
    }
  }
  answer.check();
  throw RunError("sbatch gave no job id, so the job may be in the queue all the same; look with squeue. It printed:\n" +
                 answer.output);
}

std::int64_t largest_array_in(const std::string& configuration) {
  constexpr std::int64_t slurm_default = 1001;
  const std::int64_t size = configured_number(configuration, "MaxArraySize").value_or(slurm_default);
  if (size < 1) {
    throw RunError("this Slurm takes no job arrays (MaxArraySize is 0); submit each --shard I/N as a job of its own");
  }
  return std::clamp<std::int64_t>(configured_number(configuration, "max_array_tasks").value_or(size), 1, size);
}

}  // namespace

std::int64_t largest_slurm_array(const SbatchOptions& options) {
  std::optional<std::int64_t> largest;
  std::istringstream clusters(options.clusters);
  for (std::string cluster; std::getline(clusters, cluster, ',');) {
    // sbatch passes over a cluster that does not answer.
    if (const SlurmAnswer answer = ask_slurm({"scontrol", "--clusters=" + cluster, "show", "config"}); !answer.failed) {
      const std::int64_t own = largest_array_in(answer.output);
      largest = std::min(largest.value_or(own), own);
    }
  }
  if (largest) {
    return *largest;
  }
  const SlurmAnswer local = ask_slurm({"scontrol", "show", "config"});
  local.check();
  return largest_array_in(local.output);
}

SlurmJobs submit_to_slurm(const SlurmRequest& request) {
  const std::string results = std::filesystem::absolute(request.results);
  std::string program = request.program.empty() ? shell_word(std::filesystem::read_symlink("/proc/self/exe")) : "";
  for (const std::string& word : request.program) {
    program += (program.empty() ? "" : " ") + shell_word(word);
  }
  const std::string yaml = scenario::to_yaml(request.source.document);
  // Tasks of an earlier submission may still wait for their own copy.
  const std::filesystem::path folder =
      std::filesystem::path(results) / store_name / fmt::format("slurm-{:016x}", checksum(yaml));
  std::filesystem::create_directories(folder);
  // Under the same stem, which is the default of `name`.
  const std::filesystem::path copy = folder / (std::filesystem::path(request.source.file).stem() += ".yaml");
  replace_file(copy, yaml);
  const std::string workers =
      request.workers > 0 ? std::to_string(request.workers) : "${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}";
  replace_file(
      folder / "shard.sh",
      fmt::format("#!/bin/sh\nexec {} sweep {} --out {} --shard $((SLURM_ARRAY_TASK_ID + 1))/{} --workers {}{}\n",
                  program, shell_word(copy), shell_word(results), request.tasks, workers,
                  request.optimum ? "" : " --no-optimum"));
  replace_file(folder / "merge.sh", fmt::format("#!/bin/sh\nexec {} merge {}\n", program, shell_word(results)));

  // Under --wait, sbatch also fails when a task of the array has; the merge then names what is missing.
  const SubmittedJob array = job_in(submit_script(request.sbatch, folder / "shard.sh", "shard-%A_%a.log",
                                                  fmt::format("--array=0-{}", request.tasks - 1)));
  SlurmJobs jobs{.array = array.id, .cluster = array.cluster, .logs = folder};
  // An id means something only on its own cluster.
  const SbatchOptions beside_array{request.sbatch.words,
                                   array.cluster.empty() ? request.sbatch.clusters : array.cluster};
  try {
    // After any ending, so that a task that was killed shows as missing runs and not as a job that waits for ever.
    const SlurmAnswer merge =
        submit_script(beside_array, folder / "merge.sh", "merge-%j.log", "--dependency=afterany:" + jobs.array);
    merge.check();
    jobs.merge = job_in(merge).id;
  } catch (const RunError& error) {
    throw RunError(fmt::format("{}\nThe shards are submitted as job {}; when they have ended, run: slotsim merge {}",
                               error.what(), jobs.array, shell_word(results)));
  }
  return jobs;
}

}  // namespace slotsim::study
