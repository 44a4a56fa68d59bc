#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "simulator/engine/module.hpp"

namespace epitie {

/// The people of one layer of contacts, a ceiling on each one's rate of contacts, and the means to
/// draw a partner. A permitted pair has contacts at the yearly rate
///
///     exp(coefficients . what a tie would add) * affinity / eligible people.
///
/// People sit in *cells*, by stratum and by *band* of the numbers that the terms read. A band of
/// age is a birth cohort, so nobody ever leaves theirs.
class ContactLayer {
 public:
  ContactLayer(const World& world, std::size_t layer, const Group& eligible, std::string key);

  std::size_t index() const { return layer_; }
  bool has(PersonId person) const { return places_.get(person).is_listed; }
  /// Lists, moves or removes the person as their traits now say. True if they are in a new cell.
  bool place(const World& world, PersonId person);
  void remove(PersonId person);
  /// The next age at which `place` may give another answer for these levels; infinity if none.
  double next_birthday(const World& world, const Traits& traits) const;

  /// Takes the network's coefficients and affinities, for the step that ends at `until`.
  void follow_network(const World& world, double until);
  /// Whether a ceiling may no longer hold. Time must not then pass before a `review`.
  bool needs_review() const { return is_stale_ || divisor() < least_divisor_; }
  /// Calls `restart` for each person whose ceiling has changed.
  void review(const World& world, const std::function<void(PersonId)>& restart);

  /// In contacts a year.
  double ceiling(PersonId person) const { return cell_of(person).ceiling; }
  /// A group that holds all the person's possible partners while their ceiling stands.
  Group partners_of(PersonId person) const;
  /// For a tick at the person's ceiling: their contact, or nothing if the tick is thinned away.
  std::optional<Tie> draw(const World& world, PersonId person, KeyedRandom& luck) const;

 private:
  struct Place {
    std::uint32_t position = 0;
    std::uint16_t band = 0;
    std::uint8_t stratum = 0;
    bool is_listed = false;
  };
  struct Cell {
    std::vector<PersonId> people;
    double demand = 0;  // at least the sum of a member's weights with everyone
    double ceiling = 0;
  };
  /// A number that some term reads, and the width of its bands.
  struct Axis {
    int variable = NumericForm::age;
    double width = 1;
  };
  struct Band {
    std::vector<double> name;  // by axis: the number in widths, rounded down
    std::vector<Range> spans;  // by axis; for age, of the time of birth
    std::size_t people = 0;
  };
  /// From one stratum to another with which it may have contacts.
  struct Link {
    std::size_t to = 0;
    std::size_t pair = 0;
    std::size_t table = 0;
    double weight = 0;  // apart from the numeric terms
  };
  /// The links to which the same numeric terms apply, from the same end.
  struct BandTable {
    std::vector<double> applies;
    bool from_first = true;
    std::vector<double> factors;  // ceilings on the terms' factor, by own band and then partner's
  };

  void choose_axes(const Structure& structure);
  void link_strata(const Structure& structure);
  std::size_t band_for(const World& world, PersonId person);
  void raise_demands(const Place& added);
  void weigh_links(const Structure& structure);
  void fill_table(const World& world, BandTable& table) const;
  void sum_demands();
  double ceiling_for(double demand) const;
  double numeric_factor(const World& world, const Link& link, const Tie& contact) const;

  double divisor() const { return static_cast<double>(std::max<std::size_t>(people_, 1)); }
  const Cell& cell_of(PersonId person) const {
    const Place place = places_.get(person);
    return cells_[place.stratum][place.band];
  }
  const double* factors_from(const Link& link, std::size_t band) const {
    return &tables_[link.table].factors[band * bands_.size()];
  }
  /// The people at the link's far end, each counted by the ceiling on their numeric factor.
  double weighed_people(const Link& link, std::size_t band) const;

  std::size_t layer_;
  Group eligible_;
  std::string key_;
  Range ages_;  // of all who are listed
  std::vector<Axis> axes_;
  bool factors_age_ = false;  // whether a pair's numeric factor changes as both grow older
  std::vector<std::vector<Link>> links_;  // these three are by stratum
  std::vector<Group> partner_sexes_;
  std::vector<std::vector<Cell>> cells_;
  std::vector<BandTable> tables_;
  std::vector<Band> bands_;
  PerPerson<Place> places_;
  std::size_t people_ = 0;

  std::vector<double> coefficients_;  // as of this step, so that the ceilings hold through it
  std::vector<double> affinities_;
  double tables_expire_ = 0;
  bool is_stale_ = true;
  double least_divisor_ = 0;  // with fewer people, some demand would pass its ceiling
};

}  // namespace epitie
