// The settings of a Slurm cluster, from slurm.conf or `scontrol show config`, and Slurm's ways to write their values.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "input/slurm/slurm_settings.hpp"
#include "model/errors.hpp"

namespace slotsim::input {

// Names are in any case. A setting that is empty or "(null)" is not set. Reading a value throws an InputError with the
// setting's place if it is not of that type.
class SlurmConfig {
 public:
  // A later value replaces an earlier one.
  void set(std::string_view name, std::string_view value, const Place& place);
  void set_all(const SlurmLine& line);

  [[nodiscard]] bool has(std::string_view name) const { return !text(name).empty(); }
  [[nodiscard]] std::string text(std::string_view name) const;  // in lower case
  [[nodiscard]] Place place(std::string_view name) const;
  // "Name=value", for messages and comments.
  [[nodiscard]] std::string quoted(std::string_view name) const;

  [[nodiscard]] std::optional<std::int64_t> number(std::string_view name, std::int64_t least, std::int64_t most) const;
  // Seconds, rounded up to whole minutes as Slurm does. UNLIMITED is `never`.
  [[nodiscard]] std::optional<double> time(std::string_view name) const;
  [[nodiscard]] bool is_on(std::string_view name) const;
  // Empty if it is not set. `choices` are in lower case.
  [[nodiscard]] std::string one_of(std::string_view name, const std::vector<std::string>& choices) const;
  // The items of a list such as "defer,bf_window=120", in lower case.
  [[nodiscard]] std::vector<std::string> items(std::string_view name) const;
  [[nodiscard]] bool has_item(std::string_view name, std::string_view item) const;
  // The items of such a list that have a value, as settings of their own.
  [[nodiscard]] SlurmConfig options(std::string_view name) const;

 private:
  struct Setting {
    std::string value{};
    Place place{};
  };

  [[nodiscard]] Setting find(std::string_view name) const;
  [[noreturn]] void refuse(std::string_view name, std::string_view expected) const;

  std::map<std::string, Setting> settings_;
};

// Both add to `config`, and throw InputError.
SlurmIncludes read_conf_settings(const std::string& file, SlurmConfig& config, std::vector<std::string>& warnings);
// Lines that are not `Name = value` are skipped, so the file may hold other output of scontrol too.
void read_shown_settings(const std::string& file, SlurmConfig& config);

[[nodiscard]] bool looks_like_shown_settings(const std::vector<std::string>& first_lines);

}  // namespace slotsim::input
