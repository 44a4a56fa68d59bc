#include "core/random.hpp"

#include <boost/random/exponential_distribution.hpp>

namespace epitie {

double Random::exponential() { return boost::random::exponential_distribution<double>()(*this); }

}  // namespace epitie
