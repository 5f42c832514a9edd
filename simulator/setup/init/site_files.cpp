#include "setup/init/site_files.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "input/site/slurm_config.hpp"

namespace slotsim::setup {
namespace {

bool is_among_files(const std::string& file, const std::vector<std::string>& others) {
  return std::ranges::any_of(others, [&](const std::string& other) {
    std::error_code error;
    return std::filesystem::equivalent(file, other, error);
  });
}

void take_only_file(std::string& slot, const std::string& file, const char* kind, const char* advice) {
  if (!slot.empty()) {
    throw InputError({file}, fmt::format("this is a second {}, after {}; {}", kind, slot, advice));
  }
  slot = file;
}

// Each file is read more than once, and the scenario names some of them.
void check_is_lasting(const std::string& file) {
  if (std::error_code error; std::filesystem::is_other(std::filesystem::status(file, error))) {
    throw InputError({file}, "this is a pipe or a device; save its content to a file, and give that");
  }
}

std::string outermost_conf(const std::vector<std::string>& confs) {
  std::vector<std::string> included;
  for (const std::string& conf : confs) {
    input::SlurmConfig unused;
    std::vector<std::string> warnings;
    std::ranges::copy(input::read_conf_settings(conf, unused, warnings).files, std::back_inserter(included));
  }
  std::string outermost;
  for (const std::string& conf : confs) {
    if (!is_among_files(conf, included)) {
      take_only_file(outermost, conf, "Slurm configuration",
                     "give only slurm.conf, and keep the files that it includes beside it");
    }
  }
  return outermost;
}

}  // namespace

SiteFiles sort_site_files(const std::vector<std::string>& files) {
  constexpr std::size_t most_files = 256;
  if (files.size() > most_files) {
    throw InputError(fmt::format("slotsim init: {} files are past the limit of {}; join the parts of a log with 'cat'",
                                 files.size(), most_files));
  }
  using input::FileKind;
  SiteFiles site;
  std::vector<std::string> confs;
  std::vector<std::string> seen;
  for (const std::string& file : files) {
    if (is_among_files(file, seen)) {
      continue;
    }
    check_is_lasting(seen.emplace_back(file));
    switch (const FileKind kind = input::kind_of_file(file)) {
      case FileKind::slurm_conf:
        confs.push_back(file);
        break;
      case FileKind::scontrol:
        site.scontrol.push_back(file);
        break;
      case FileKind::sinfo:
        take_only_file(site.sinfo, file, "output of sinfo", "give one of them");
        break;
      case FileKind::sshare:
        take_only_file(site.shares, file, "output of sshare", "give one of them");
        break;
      case FileKind::host_table:
        take_only_file(site.host_table, file, "table of hosts", "give one of them");
        break;
      case FileKind::platform:
        take_only_file(site.platform, file, "platform", "give one of them");
        break;
      default:
        take_only_file(site.log, file, "job log", "give one of them, or join the parts of one log with 'cat'");
        site.log_kind = kind;
    }
  }
  site.conf = outermost_conf(confs);
  return site;
}

void Findings::disagree(const Place& place, const std::string& cause, const std::string& lenient_way) {
  if (!lenient) {
    throw InputError(place,
                     fmt::format("{}. Are the files from the same site? If so, --lenient {}", cause, lenient_way));
  }
  warn(place, cause);
}

}  // namespace slotsim::setup
