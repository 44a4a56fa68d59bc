#include "models/models.hpp"

namespace epitie {

#define EPITIE_ENTRY(name) Model name##_model();
#include "models.inc"
#undef EPITIE_ENTRY

std::vector<Model> all_models() {
  return {
#define EPITIE_ENTRY(name) name##_model(),
#include "models.inc"
#undef EPITIE_ENTRY
  };
}

}  // namespace epitie
