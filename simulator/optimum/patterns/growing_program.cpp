#include "optimum/patterns/growing_program.hpp"

#include <ClpSimplex.hpp>
#include <algorithm>

namespace slotsim::optimum {

GrowingProgram::GrowingProgram(std::span<const double> limits, double unit)
    : solver_(std::make_unique<ClpSimplex>()), unit_(unit) {
  solver_->setLogLevel(0);
  solver_->loadProblem(0, static_cast<int>(limits.size()), starts_.data(), nullptr, nullptr, nullptr, nullptr, nullptr,
                       nullptr, limits.data());
}

GrowingProgram::~GrowingProgram() = default;

void GrowingProgram::set_limit(int row, double limit) { solver_->setRowUpper(row, limit); }

void GrowingProgram::add_column(double worth, std::vector<Entry> entries) {
  std::ranges::stable_sort(entries, {}, &Entry::row);
  for (const auto [row, factor] : entries) {
    if (std::ssize(rows_) > starts_.back() && rows_.back() == row) {
      factors_.back() += factor;
    } else if (factor != 0) {
      rows_.push_back(row);
      factors_.push_back(factor);
    }
  }
  starts_.push_back(static_cast<int>(rows_.size()));
  costs_.push_back(-worth / unit_);
}

void GrowingProgram::remove_columns(std::span<const int> columns) {
  if (!columns.empty()) {
    solver_->deleteColumns(static_cast<int>(columns.size()), columns.data());
  }
}

bool GrowingProgram::solve() {
  if (!costs_.empty()) {
    solver_->addColumns(static_cast<int>(costs_.size()), nullptr, nullptr, costs_.data(), starts_.data(), rows_.data(),
                        factors_.data());
    costs_.clear();
    starts_.resize(1);
    rows_.clear();
    factors_.clear();
  }
  if (solver_->numberColumns() == 0 || solver_->getNumElements() == 0) {
    return false;
  }
  solver_->setMaximumIterations(1000 + 50 * solver_->numberRows());
  solver_->primal();
  return solver_->isProvenOptimal();
}

double GrowingProgram::worth() const { return -solver_->objectiveValue() * unit_; }

double GrowingProgram::amount(int column) const { return solver_->getColSolution()[column]; }

bool GrowingProgram::is_basic(int column) const { return solver_->getColumnStatus(column) == ClpSimplex::basic; }

double GrowingProgram::loss(int column) const { return solver_->getReducedCost()[column] * unit_; }

double GrowingProgram::price(int row) const { return std::max(-solver_->getRowPrice()[row] * unit_, 0.0); }

}  // namespace slotsim::optimum
