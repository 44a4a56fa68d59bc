#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "network/process/tie_layer.hpp"

namespace epitie {

/// In a man-woman tie, `first` is the man.
struct Tie {
  std::uint32_t layer = 0;
  TieId id = 0;
  PersonId first = nobody;
  PersonId second = nobody;

  PersonId partner_of(PersonId person) const { return first ^ second ^ person; }
};

struct TieChange {
  Tie tie;
  bool formed = false;
};

/// The ties among people, and the continuous-time process that forms and ends them:
///
///     a permitted pair with no tie forms one at rate   exp(coefficients . change) / (N D)
///     a tie ends at rate                               1 / D - 2 x
///
/// where N counts the people eligible for the layer, D is the mean duration and x the exit rate.
/// With x = 0, detailed balance makes the stationary distribution the exponential random graph
/// model with these coefficients and an offset of -log N for each tie.
class Network {
 public:
  /// No ties yet, and every duration 1 with no exits.
  Network(std::shared_ptr<const Structure> structure, const People& people,
          std::vector<double> coefficients, const Random& random);

  /// Each level includes those before it. A mixed formation has one end marked, and one not.
  enum class Report { nothing, mixed_formations, formations, everything };
  /// The next change that comes before `limit`, or nothing. `now` moves to it, or to `limit`. Where
  /// the caller chooses to stop has no effect on the path.
  std::optional<TieChange> next_change(double limit, Report report = Report::everything) {
    return has_one_plain_layer_ ? run<true>(limit, report) : run<false>(limit, report);
  }
  void run_until(double limit);
  /// Runs for `span` and then calls the time 0, from when people age if `ageing`.
  void settle(double span, bool ageing);
  /// Draws the future from another stream.
  void reseed(const Random& random);
  double now() const { return now_; }

  void set_coefficients(std::span<const double> coefficients);
  void set_durations(std::size_t layer, const Varying& duration, Rate exit_rate);
  /// By pair of the layer's strata, how fast ties end other than by `cut_tie`.
  void set_ending_rates(std::size_t layer, std::span<const double> rates);
  /// Multiplies the rate of forming ties. The factor must depend on the layer's strata alone.
  void set_affinities(std::size_t layer, const Statistic::OfTie& factor);
  /// For a layer of contacts: its block's tallies of ties and numeric terms, as a year's means.
  void expect_contacts(std::size_t layer, std::span<const double> tallies);

  void add_person(PersonId person, const People& people);
  /// The person must have no ties.
  void remove_person(PersonId person);
  void mark(PersonId person, bool marked);
  /// Follows a change of age or attribute. The caller then ends each `forbidden_tie`.
  void update_person(PersonId person, const People& people);
  std::optional<Tie> forbidden_tie(PersonId person);
  /// Whether the constraints let these two form a tie now.
  bool can_tie(std::size_t layer, PersonId one, PersonId other) const;
  Tie add_tie(std::size_t layer, PersonId one, PersonId other);
  void remove_tie(const Tie& tie);
  /// Notes that a tie is about to be removed because someone leaves or changes group.
  void count_as_cut(const Tie& tie);

  std::span<const double> coefficients() const { return coefficients_; }
  /// The block that the layer is in, and that block's tallies.
  const Structure& structure_of(std::size_t layer) const { return *layers_[layer].structure; }
  std::span<const double> tallies_of(std::size_t layer) const { return of_block(tallies_, layer); }
  /// By tally, the ties so far that have ended; that were cut; and that changes of group brought.
  std::span<const double> endings_of(std::size_t layer) const { return of_block(endings_, layer); }
  std::span<const double> cuts_of(std::size_t layer) const { return of_block(cuts_, layer); }
  std::span<const double> moves_of(std::size_t layer) const { return of_block(moves_, layer); }
  /// These three are by pair of the layer's strata.
  std::span<const double> durations(std::size_t layer) const { return layers_[layer].durations; }
  std::span<const double> affinities(std::size_t layer) const { return layers_[layer].affinities; }
  double ending_rate(std::size_t layer, std::size_t pair) const;
  /// In the layer's block.
  std::size_t kind(PersonId person, std::size_t layer) const { return node(person, layer).kind; }
  /// The ages at which people may change stratum in some layer, in order.
  const std::vector<double>& birthdays() const { return birthdays_; }
  /// People of one sex who are eligible for some layer, and who have 2 or more ties in all.
  double eligible_of_sex(bool male) const { return eligible_of_sex_[male ? 1 : 0]; }
  double concurrent_of_sex(bool male) const;
  double count(std::size_t statistic) const;
  double base(std::size_t statistic) const;
  std::size_t layers() const { return layer_count_; }
  std::size_t ties(std::size_t layer) const { return layers_[layer].ties.size(); }
  std::size_t eligible(std::size_t layer) const { return layers_[layer].eligible; }
  /// The man's age minus the woman's, summed over man-woman ties.
  double age_gap_sum() const { return age_gap_sum_; }
  std::uint64_t changes() const { return changes_; }
  std::uint64_t proposals() const { return proposals_; }
  int degree(PersonId person, std::size_t layer) const { return node(person, layer).degree; }
  int degree(PersonId person) const;
  /// Asks memory for the person of this number, if there is one.
  [[gnu::always_inline]] void prefetch(std::uint32_t person) const {
    for (const Layer& layer : layers_) layer.prefetch(person);
  }
  /// Asks memory for the person's seats and first partners, before they leave or change.
  [[gnu::always_inline]] void prefetch_ties_of(PersonId person) const {
    for (const Layer& layer : layers_) {
      const Node& own = layer.nodes[person];
      layer.pools.prefetch(0, own.position);
      layer.prefetch(layer.ties.person(own.head ^ 1));
      layer.ties.prefetch(layer.ties.next(own.head) / 2);
    }
  }
  /// The tie in this place now, if any.
  std::optional<Tie> find(std::size_t layer, TieId id) const;

  /// `visit` must not add or remove ties.
  template <typename Visit>
  void for_each_tie_of(PersonId person, Visit visit) const {
    for (std::uint32_t layer = 0; layer < layer_count_; ++layer) {
      for (auto end = node(person, layer).head; end != 0; end = layers_[layer].ties.next(end)) {
        visit(tie_at(layer, end / 2));
      }
    }
  }
  template <typename Visit>
  void for_each_tie(Visit visit) const {
    for (std::uint32_t layer = 0; layer < layer_count_; ++layer) {
      for (TieId id = 1; id <= layers_[layer].ties.places(); ++id) {
        if (layers_[layer].ties.exists(id)) visit(tie_at(layer, id));
      }
    }
  }
  std::optional<Tie> any_tie_of(PersonId person) const;

  // For programs of release 0.1.0, which see all layers as one block.
  const Structure& structure() const;
  std::span<const double> tallies() const;
  std::span<const double> endings() const;
  void set_affinities(std::size_t layer, std::vector<double> factors);

 private:
  using Layer = TieLayer;
  using Node = TieLayer::Node;
  /// Quicker ways to a statistic than its sums over tallies. Each is empty or 0 if it does not
  /// apply.
  struct Shortcut {
    Sum base_of_heads;
    double base_per_tie = 0;
    double count_per_tie = 0;
  };
  /// Proposals point into their pools, so a copy of the network must aim them at its own.
  struct Freshness {
    Freshness() = default;
    Freshness(const Freshness& /*other*/) noexcept : copied(true) {}
    Freshness& operator=(const Freshness&) = delete;
    bool stale = true;  // some layer's attempts may need drawing again
    bool copied = false;
  };

  Node& node(PersonId person, std::size_t layer) { return layers_[layer].nodes[person]; }
  const Node& node(PersonId person, std::size_t layer) const {
    return layers_[layer].nodes[person];
  }
  Tie tie_at(std::uint32_t layer, TieId id) const {
    return {layer, id, layers_[layer].ties.person(2 * id), layers_[layer].ties.person(2 * id + 1)};
  }
  double age_clock() const { return ageing_ ? now_ : 0; }
  /// For age, minus the time of birth.
  double number(PersonId person, const Node& in_layer, int variable) const {
    return variable == NumericForm::age ? -in_layer.birth
                                        : numbers_[person * numbers_each_ + variable];
  }
  std::span<const double> of_block(const std::vector<double>& all, std::size_t layer) const {
    return std::span(all).subspan(layers_[layer].block_tallies, structure_of(layer).tallies);
  }
  double recount(std::size_t statistic) const;
  bool is_eligible(PersonId person) const;
  bool is_male(PersonId person) const { return node(person, 0).kind >= layers_[0].first_male_kind; }
  void count_head(Layer& layer, std::size_t stratum, int sign);
  void count_ties_as_moved(const Layer& layer, PersonId person, int sign);

  // In bookkeeping.hpp.
  /// Returns the tie's tally.
  template <bool plain>
  std::size_t tally_tie(const Layer& layer, PersonId one, PersonId other, double sign);
  [[gnu::noinline]] void tally_numbers(const Layer& layer, PersonId one, PersonId other,
                                       double sign);
  inline void count_total_degree(const Layer& layer, PersonId person, int sign);
  inline void seat(Layer& layer, std::size_t pool, PersonId person, Node& seated);
  [[gnu::noinline, gnu::cold]] void enlarge(Layer& layer, std::size_t pool);
  template <bool plain>
  void change_kind(Layer& layer, PersonId person, Node& changing, std::size_t kind);
  [[gnu::noinline]] void move_in_other_layers(const Layer& done, PersonId person, std::size_t kind);
  template <bool plain>
  TieId join(Layer& layer, PersonId one, PersonId other);
  template <bool plain>
  void part(Layer& layer, TieId id, PersonId one, PersonId other);

  // In tie_rates.cpp.
  void ask_for_weights();
  void refresh();
  void renew_proposals(Layer& layer);
  void draw_proposals(Layer& layer);
  void draw_endings(Layer& layer);
  void follow_proposals(Layer& layer);

  // In tie_process.cpp.
  double score(const Layer& layer, PersonId one, PersonId other, std::size_t pair) const;
  [[gnu::noinline]] bool survives_thinning(const Layer& layer, const Proposal& proposal) const;
  template <bool plain>
  bool try_proposal(Layer& layer, Report report, std::optional<TieChange>& change);
  template <bool plain>
  bool try_ending(Layer& layer, Report report, std::optional<TieChange>& change);
  template <bool one_plain_layer>
  [[gnu::flatten]] std::optional<TieChange> run(double limit, Report report);

  std::shared_ptr<const Structure> structure_;
  std::size_t layer_count_;
  std::vector<double> birthdays_;
  std::vector<Layer> layers_;
  std::vector<float> numbers_;
  std::size_t numbers_each_;
  std::vector<double> coefficients_;
  std::vector<Shortcut> shortcuts_;  // by statistic
  std::vector<double> tallies_;
  std::vector<double> endings_;
  std::vector<double> cuts_;
  std::vector<double> moves_;
  std::array<double, 2> eligible_of_sex_{};
  // With several blocks no tally knows someone's ties in all, so these two are kept.
  static constexpr std::uint16_t vacant_place = 0xffff;
  std::vector<std::uint16_t> total_degrees_;
  std::array<std::int64_t, 2> concurrent_of_sex_{};
  bool has_blocks_ = false;
  bool has_one_plain_layer_ = false;
  mutable std::vector<double> tallies_as_one_, endings_as_one_;
  std::vector<double> pair_rates_;
  double age_gap_sum_ = 0;
  Random random_;
  RandomLanes lanes_{random_};
  double now_ = 0;
  bool ageing_ = false;
  bool beyond_cache_ = false;
  std::uint64_t changes_at_last_check_ = 0;
  std::uint64_t fruitless_ = 0;      // proposals since the last change
  double bounds_expire_ = infinity;  // those on a term that grows with age hold for a year
  Freshness freshness_;
  std::uint64_t changes_ = 0;
  std::uint64_t proposals_ = 0;
};

}  // namespace epitie
