#include "report/html/measure_data.hpp"

#include <array>

namespace slotsim::report::html {
namespace {

bool is_in_policy_entry(const results::Measure& measure) {
  return measure.scope == results::Scope::policy || measure.scope == results::Scope::optimum;
}

}  // namespace

Json measures_json(const results::MeasureList& measures) {
  constexpr std::array units{"number", "share", "ratio", "seconds", "joules", "flag", "factor"};
  Json list = Json::array();
  for (const results::Measure& measure : measures) {
    list.push_back({{"key", measure.name},
                    {"name", measure.title},
                    {"heading", measure.column.heading},
                    {"kind", units.at(static_cast<std::size_t>(measure.unit))},
                    {"better", measure.better},
                    {"ignores_rejections", measure.ignores_rejections}});
  }
  return list;
}

void add_measure_shapes(Json& policy_shape) {
  for (const results::Measure& measure : results::measures_for({"*"})) {
    if (!is_in_policy_entry(measure)) {
      continue;
    }
    Json* shape = &policy_shape;
    for (const std::string& key : measure.path) {
      shape = &(*shape)[key == "*" || shape->contains(key) ? key : key + "?"];
    }
    *shape = measure.unit == results::Unit::flag ? "flag" : "number";
  }
}

results::Figures stored_figures(const results::MeasureList& measures, const Json& policy) {
  results::Figures figures;
  for (const results::Measure& measure : measures) {
    const Json* field = is_in_policy_entry(measure) ? &policy : nullptr;
    for (const std::string& key : measure.path) {
      field = field != nullptr && field->contains(key) ? &field->at(key) : nullptr;
    }
    if (field != nullptr && (field->is_number() || field->is_boolean())) {
      figures.emplace(measure.name, field->is_number() ? field->get<double>() : field->get<bool>() ? 1 : 0);
    }
  }
  return figures;
}

}  // namespace slotsim::report::html
