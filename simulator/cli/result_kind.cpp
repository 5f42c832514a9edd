#include "cli/result_kind.hpp"

#include <fmt/core.h>

#include <optional>

#include "model/errors.hpp"
#include "study/sweep/run_store.hpp"

namespace slotsim::cli {
namespace {

std::optional<std::string> kind_held_in(const std::filesystem::path& folder) {
  const auto has = [&](std::string_view name) {
    std::error_code ignored;
    return std::filesystem::exists(folder / name, ignored);
  };
  const bool has_summary = has("summary.json");
  if (has(study::store_name) || (has_summary && has("runs.csv"))) {
    return "sweep";
  }
  if (has_summary && has("plan.csv")) {
    return "plan";
  }
  if (has_summary && has("timeline.csv")) {
    return "run";
  }
  return std::nullopt;
}

}  // namespace

void check_folder_kind(const std::filesystem::path& folder, const std::string& kind) {
  if (const std::string held = kind_held_in(folder).value_or(kind); held != kind) {
    const std::string name = (folder / "").parent_path();
    throw InputError({name}, fmt::format("this folder holds the results of a {}; give the {} its own, as in --out "
                                         "{}-{}, or delete it",
                                         held, kind, name, kind));
  }
}

std::filesystem::path folder_for_kind(const std::filesystem::path& usual, const std::string& kind) {
  const std::filesystem::path beside = usual.string() + "-" + kind;
  return kind_held_in(usual).value_or(kind) == kind ? usual : beside;
}

}  // namespace slotsim::cli
