#pragma once

#include <gtest/gtest.h>

#include <cmath>

#include "network/closed_network.hpp"

namespace epitie::test {

/// One layer among people who age, and whom the test admits and removes.
class OpenNetwork {
 public:
  OpenNetwork(std::size_t size, const std::string& terms)
      : model_(fmt::format("population.size = {}\n[network.main]\nduration = '1 year'\n{}", size,
                           terms)) {
    model_.population.turnover = Population::Turnover::open;
    people = model_.population.draw_initial(size, model_.values, random_);
    network_ = std::make_unique<Network>(model_.fit->structure, people, model_.fit->coefficients,
                                         Random(1, 1, "ties"));
    network_->settle(0, true);
  }

  double age(PersonId person) const { return people.age(person, network_->now()); }
  void admit(bool male, double youngest, double oldest) {
    const double age = std::lerp(youngest, oldest, random_.uniform());
    network_->add_person(people.add({{male ? 1U : 0U, age}}, network_->now()), people);
  }
  void remove(PersonId person) {
    network_->remove_person(person);
    people.remove(person);
  }
  void resize(std::size_t size) {
    while (people.size() < size) admit(2 * people.men() < people.size(), 18, 20);
    while (people.size() > size) {
      const auto person = static_cast<PersonId>(random_.below(people.slots()));
      if (people.present(person)) remove(person);
    }
  }
  Network& network() { return *network_; }
  const NetworkSpec& spec() const { return model_.spec; }
  void go_on_in_a_copy() { network_ = std::make_unique<Network>(*network_); }

  /// Returns how many ties formed.
  double run(double years) {
    partners.resize(people.arrivals() + 1);
    const double end = network_->now() + years;
    double formed = 0;
    for (; const std::optional<TieChange> change = network_->next_change(end); ++formed) {
      ++partners[people.serial(change->tie.first)];
      ++partners[people.serial(change->tie.second)];
      network_->remove_tie(change->tie);
    }
    return formed;
  }
  double expected_without_terms(double coefficient, std::size_t first_size, double years) const {
    const auto men = static_cast<double>(people.men());
    const auto size = static_cast<double>(people.size());
    if (men == 0) return 0;
    return years * men * (size - men) * std::exp(coefficient) * static_cast<double>(first_size) /
           size;
  }

  People people{0, true};
  std::vector<double> partners;  ///< by serial number; 0 stands for those who have left

 private:
  ClosedNetwork model_;
  Random random_{1, 1, "turnover"};
  std::unique_ptr<Network> network_;
};

inline void expect_poisson(double observed, double mean) {
  EXPECT_NEAR(observed, mean, 4 * std::sqrt(mean));
}

}  // namespace epitie::test
