#pragma once

#include <span>

namespace epitie {

class World;

/// For a module whose rates in a row of the series are of another period than its final ones. The
/// rows then come from here, and `Module::measure` is called only at the end.
class SeriesMeasure {
 public:
  virtual void measure_row(World& world, std::span<double> outcomes) = 0;

 protected:
  ~SeriesMeasure() = default;
};

}  // namespace epitie
