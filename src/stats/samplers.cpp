#include "stats/samplers.hpp"

#include <boost/random/sobol.hpp>

namespace epitie {
namespace {

double open_share(std::uint64_t bits) { return (static_cast<double>(bits >> 12) + 0.5) * 0x1p-52; }

}  // namespace

std::vector<double> independent_shares(std::size_t count, Random& random) {
  std::vector<double> shares(count);
  for (double& share : shares) share = open_share(random());
  return shares;
}

std::vector<double> stratified_shares(std::size_t count, Random& random) {
  std::vector<double> shares = independent_shares(count, random);
  for (std::size_t i = 0; i < count; ++i) {
    shares[i] = (static_cast<double>(i) + shares[i]) / static_cast<double>(count);
    std::swap(shares[i], shares[random.below(i + 1)]);  // std::shuffle differs between platforms
  }
  return shares;
}

std::vector<std::vector<double>> saltelli_design(std::size_t blocks, std::size_t inputs,
                                                 Random& random) {
  boost::random::sobol sequence(2 * inputs);
  std::vector<std::uint64_t> shifts(2 * inputs);
  for (std::uint64_t& shift : shifts) shift = random();
  std::vector<std::vector<double>> design(inputs);
  for (std::size_t block = 0; block < blocks; ++block) {
    // Boost leaves out the sequence's first point, 0, without which it is less even.
    const auto next = [&](std::size_t i) {
      return open_share((block == 0 ? 0 : sequence()) ^ shifts[i]);
    };
    for (std::size_t input = 0; input < inputs; ++input) {
      const double a = next(2 * input);
      const double b = next(2 * input + 1);
      for (std::size_t point = 0; point < inputs + 2; ++point) {
        design[input].push_back(point == 1 || point == input + 2 ? b : a);
      }
    }
  }
  return design;
}

}  // namespace epitie
