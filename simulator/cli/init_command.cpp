#include <fmt/core.h>

#include <cerrno>
#include <cstdio>
#include <cstring>
#include <filesystem>

#include "cli/command.hpp"
#include "input/text/words.hpp"
#include "model/errors.hpp"
#include "report/text/instance_text.hpp"
#include "setup/init/init.hpp"

namespace slotsim::cli {
namespace {

void check_scenario_place(const setup::InitRequest& request, bool force) {
  std::error_code error;
  if (std::filesystem::is_directory(request.out, error) || request.out.ends_with('/')) {
    throw InputError({request.out}, "this is a folder; --out takes the name of a file, such as cluster.yaml");
  }
  for (const std::string& file : request.files) {
    if (std::filesystem::equivalent(file, request.out, error)) {
      throw InputError({request.out}, "this is one of the files to read; give --out another name");
    }
  }
  if (!force && std::filesystem::exists(std::filesystem::symlink_status(request.out, error))) {
    throw InputError({request.out}, "the file already exists; give --out another name, or overwrite it with --force");
  }
}

void save_scenario(const std::string& file, const std::string& text, bool force) {
  std::error_code error;  // opening the file reports it
  std::filesystem::create_directories(std::filesystem::path(file).parent_path(), error);
  std::FILE* stream = std::fopen(file.c_str(), force ? "w" : "wx");  // it may have appeared meanwhile
  const bool is_written = stream != nullptr && std::fwrite(text.data(), 1, text.size(), stream) == text.size();
  if (stream == nullptr || std::fclose(stream) != 0 || !is_written) {
    const int cause = errno;
    if (stream != nullptr && !force) {
      std::filesystem::remove(file, error);
    }
    throw RunError(fmt::format("{}: cannot write: {}", file, std::strerror(cause)));
  }
}

}  // namespace

int init_command(const Invocation& invocation) {
  setup::InitRequest request;
  bool force = false;
  bool quiet = false;
  std::string fields;
  po::options_description flags;
  auto add = flags.add_options();
  add("out", po::value(&request.out)->value_name("FILE"), "where the scenario goes (default: standard output)");
  add("force", po::bool_switch(&force), "overwrite that file if it exists");
  add("lenient", po::bool_switch(&request.lenient),
      "go on where the files disagree; leave out and count malformed rows and the jobs of unknown partitions");
  add("fields", po::value(&fields)->value_name("A,B,..."), "the columns of an sacct dump that has no header");
  add("quiet", po::bool_switch(&quiet), "no notes or warnings");
  request.files = invocation.parse_all(flags);
  if (!fields.empty()) {
    std::vector<std::string_view> names;
    input::split(fields, ",", names);
    request.fields.assign(names.begin(), names.end());
  }
  if (request.out == "-") {
    request.out.clear();
  }
  if (!request.out.empty()) {
    check_scenario_place(request, force);
  }
  const setup::InitResult result = setup::init_scenario(request);
  if (!quiet) {
    for (const std::string& caution : report::cautions(result.facts)) {
      tell(caution);
    }
  }
  if (request.out.empty()) {
    print(result.yaml);
    return 0;
  }
  save_scenario(request.out, result.yaml, force);
  if (!quiet) {
    print(fmt::format("{}Wrote {}. Read its comments, then try: slotsim run {}\n", report::headline(result.facts),
                      request.out, request.out));
  }
  return 0;
}

}  // namespace slotsim::cli
