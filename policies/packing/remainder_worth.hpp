// What the free part of a device is worth to least-stranding, in devices. A level is that part in thousandths.
#pragma once

#include <array>
#include <cstdint>
#include <map>

namespace slotsim::policies {

class RemainderWorth {
 public:
  static constexpr std::uint32_t whole = 1000;

  explicit RemainderWorth(double devices);

  // `left` is a part of one `device`. Only an untouched device has the level `whole`.
  [[nodiscard]] static std::uint32_t level_of(double left, double device);

  // For the level of each share, its part of the jobs that ask for devices. Empties the stock.
  void expect(const std::map<std::uint32_t, double>& shares);
  // A partly used device joins the cluster's stock (1), or leaves it (-1).
  void count(std::uint32_t level, int change) { stock_[level / band] += worth_[level] > 0 ? change : 0; }

  // How much of it the jobs of the mix will fill.
  [[nodiscard]] double plain(std::uint32_t level) const { return worth_[level]; }
  // The same, raised while the cluster has few such remainders and lowered when it has many; with `more` of them.
  [[nodiscard]] double in_stock(std::uint32_t level, int more) const {
    return level == whole ? 1 : worth_[level] * (first_in_stock - (stock_[level / band] + more) * fall_per_device_);
  }

 private:
  static constexpr std::uint32_t band = 50;  // levels this close count as one stock
  static constexpr double first_in_stock = 1.2;

  double fall_per_device_;
  std::array<double, whole + 1> worth_{};
  std::array<int, whole / band + 1> stock_{};
};

}  // namespace slotsim::policies
