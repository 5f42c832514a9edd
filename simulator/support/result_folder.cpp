#include "support/result_folder.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <utility>

#include "model/errors.hpp"

namespace slotsim::support {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view staging_prefix = ".slotsim-partial-";

int open_folder(const fs::path& folder) { return open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC); }

// Keeps other writers of the folder, and Ctrl-C, waiting.
class Undisturbed {
 public:
  explicit Undisturbed(const fs::path& folder) : descriptor_(open_folder(folder)) {
    flock(descriptor_, LOCK_EX);
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before_);
  }
  Undisturbed(const Undisturbed&) = delete;
  Undisturbed& operator=(const Undisturbed&) = delete;
  ~Undisturbed() {
    close(descriptor_);
    pthread_sigmask(SIG_SETMASK, &before_, nullptr);
  }

 private:
  int descriptor_;
  sigset_t before_{};
};

bool is_input(const fs::path& file, const std::vector<std::string>& inputs) {
  std::error_code ignored;
  return std::ranges::any_of(inputs, [&](const std::string& input) { return fs::equivalent(input, file, ignored); });
}

}  // namespace

void check_result_names(const fs::path& folder, const std::vector<std::string>& names,
                        const std::vector<std::string>& inputs) {
  for (const std::string& name : names) {
    const fs::path target = folder / name;
    std::error_code ignored;
    if (is_input(target, inputs)) {
      throw InputError({target}, "a result would replace this input file; choose another folder with --out");
    }
    if (fs::is_directory(target, ignored)) {
      throw InputError({target}, "a folder stands where this result belongs; choose another folder with --out");
    }
  }
}

ResultFolder::ResultFolder(fs::path folder, std::vector<std::string> inputs)
    : folder_(std::move(folder)), inputs_(std::move(inputs)) {
  std::error_code error;
  for (fs::path missing = folder_; missing.has_relative_path() && !fs::exists(missing, error);
       missing = missing.parent_path()) {
    made_folders_.push_back(missing);
  }
  fs::create_directories(folder_, error);
  if (!error) {
    const Undisturbed undisturbed(folder_);
    remove_abandoned_staging();
    std::string pattern = folder_ / fmt::format("{}XXXXXX", staging_prefix);
    if (mkdtemp(pattern.data()) != nullptr) {
      staging_ = pattern;
      staging_lock_ = open_folder(staging_);
      flock(staging_lock_, LOCK_EX);
      return;
    }
    error.assign(errno, std::generic_category());
  }
  const std::string message = fmt::format("{}: cannot write results here: {}; choose another folder with --out",
                                          folder_.string(), error.message());
  if (error == std::errc::no_space_on_device) {
    throw RunError(message);
  }
  throw InputError(message);
}

ResultFolder::~ResultFolder() {
  std::error_code ignored;
  fs::remove_all(staging_, ignored);
  close(staging_lock_);
  for (const fs::path& made : made_folders_) {
    rmdir(made.c_str());  // only if it stayed empty
  }
}

// A killed run leaves its staging folder, but not its lock.
void ResultFolder::remove_abandoned_staging() const {
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder_, ignored)) {
    if (entry.path().filename().string().starts_with(staging_prefix)) {
      const int descriptor = open_folder(entry.path());
      if (flock(descriptor, LOCK_EX | LOCK_NB) == 0) {
        fs::remove_all(entry.path(), ignored);
      }
      close(descriptor);
    }
  }
}

OutputFile ResultFolder::create(const std::string& name) {
  check_names({name});
  names_.push_back(name);
  return {staging_ / name, folder_ / name};
}

void ResultFolder::write(const std::string& name, std::string_view content) {
  OutputFile file = create(name);
  file.write(content);
  file.close();
}

void ResultFolder::commit(const std::function<bool(const fs::path&)>& is_stale) {
  const Undisturbed undisturbed(folder_);
  std::error_code error;
  for (const std::string& name : names_) {
    fs::rename(staging_ / name, folder_ / name, error);
    if (error) {
      throw RunError(fmt::format("{}: cannot write: {}", (folder_ / name).string(), error.message()));
    }
  }
  for (const fs::directory_entry& entry : fs::directory_iterator(folder_, error)) {
    const bool is_new = std::ranges::find(names_, entry.path().filename().string()) != names_.end();
    if (is_stale && !is_new && entry.is_regular_file(error) && !is_input(entry.path(), inputs_) &&
        is_stale(entry.path())) {
      fs::remove(entry.path(), error);
    }
  }
  names_.clear();
}

}  // namespace slotsim::support
