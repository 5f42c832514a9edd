#include "workload/durations.hpp"

#include <algorithm>
#include <boost/random/exponential_distribution.hpp>
#include <boost/random/normal_distribution.hpp>
#include <boost/random/uniform_01.hpp>
#include <cmath>

#include "model/limits.hpp"

namespace slotsim::workload {

double Durations::draw(Random& random) const {
  double seconds = scale;
  switch (law) {
    case Law::constant:
      break;
    case Law::exponential:
      seconds *= boost::random::exponential_distribution<double>()(random);
      break;
    case Law::uniform:
      seconds += (shape - scale) * boost::random::uniform_01<double>()(random);
      break;
    case Law::lognormal:
      seconds *= std::exp(shape * boost::random::normal_distribution<double>()(random));
      break;
    case Law::pareto:
      seconds *= std::exp(boost::random::exponential_distribution<double>()(random) / shape);
      break;
  }
  return std::min(seconds, limits::seconds);  // a heavy tail can overflow
}

}  // namespace slotsim::workload
