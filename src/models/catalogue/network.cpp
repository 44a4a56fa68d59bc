#include "models/simulator/network_model.hpp"

namespace epitie {

Model network_model() { return network_model_with({}); }

}  // namespace epitie
