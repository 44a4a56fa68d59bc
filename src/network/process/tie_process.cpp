// How ties form and end. Attempts arrive at a constant rate that bounds the true one, and each is
// accepted with the ratio of the two, which gives the process exactly.

#include <algorithm>

#include "core/error.hpp"
#include "network/process/bookkeeping.hpp"

namespace epitie {
namespace {

[[noreturn, gnu::noinline]] void refuse_degree() {
  throw InputError(
      "network: someone has reached {} ties in one layer; set max_degree, or check the "
      "coefficients",
      degree_limit);
}

}  // namespace

double Network::score(const Layer& layer, PersonId one, PersonId other, std::size_t pair) const {
  const Node& first = layer.nodes[one];
  const Node& second = layer.nodes[other];
  double sum = 0;
  for (const Structure::NumericTerm& term : layer.shape->numeric_terms) {
    const int variable = term.form.variable;
    const double aged = variable == NumericForm::age ? age_clock() : 0;
    sum +=
        coefficients_[term.statistic] * term.applies[pair] *
        term.form.of(number(one, first, variable) + aged, number(other, second, variable) + aged);
  }
  return sum;
}

/// For the proposal last taken.
bool Network::survives_thinning(const Layer& layer, const Proposal& proposal) const {
  if (proposal.first->is_vacant() || proposal.second->is_vacant()) return false;
  const PartnerPools::Route& route = layer.pools.route(proposal.route);
  const double to_spare = layer.proposals.margin() - route.numeric_bound +
                          score(layer, proposal.first->person, proposal.second->person, route.pair);
  // The rate was set for fewer people than are eligible now.
  return to_spare >= Proposals::ample ||
         (to_spare >= 0 && std::exp(to_spare) * static_cast<double>(layer.timed_eligible) >=
                               static_cast<double>(layer.eligible));
}

/// This and the next make the layer's next attempt, and return whether they have a change to
/// report.
template <bool plain>
bool Network::try_proposal(Layer& layer, Report report, std::optional<TieChange>& change) {
  const Proposal& proposal = layer.proposals.take();
  layer.prefetch(layer.proposals.ahead(0).first->person);
  layer.prefetch(layer.proposals.ahead(0).second->person);
  if (!layer.proposals.is_sure(proposal) && !survives_thinning(layer, proposal)) return false;
  const PersonId one = proposal.first->person;
  const PersonId other = proposal.second->person;
  const Node& first = layer.nodes[one];
  const Node& second = layer.nodes[other];
  if (!plain && one == other) return false;
  if (first.degree * second.degree > 0 && layer.tied(second, one)) return false;
  if (first.degree == degree_limit || second.degree == degree_limit) refuse_degree();
  const TieId id = join<plain>(layer, one, other);
  if (report < Report::formations && (report == Report::nothing || first.marked == second.marked))
    return false;
  change = TieChange{{layer.index, id, one, other}, true};
  return true;
}

template <bool plain>
bool Network::try_ending(Layer& layer, Report report, std::optional<TieChange>& change) {
  const TieId id = layer.endings.take().tie;
  if (layer.endings.used_up()) [[unlikely]] {
    proposals_ += Endings::size;
    draw_endings(layer);
  }
  layer.ties.prefetch(layer.endings.ahead(1).tie);
  layer.prefetch(layer.ties.first(layer.endings.ahead(0).tie));
  layer.prefetch(layer.ties.second(layer.endings.ahead(0).tie));
  if (!layer.ties.exists(id)) return false;
  const PersonId one = layer.ties.first(id);
  const PersonId other = layer.ties.second(id);
  if (!layer.ending_chances.empty() &&
      !random_.chance(layer.ending_chances[layer.pair_of(layer.nodes[one], layer.nodes[other])])) {
    return false;
  }
  part<plain>(layer, id, one, other);
  if (report != Report::everything) return false;
  change = TieChange{{layer.index, id, one, other}, false};
  return true;
}

template <bool one_plain_layer>
std::optional<TieChange> Network::run(double limit, Report report) {
  std::optional<TieChange> change;
  double stop = std::min(limit, bounds_expire_);
  for (bool reported = false; !reported;) {
    if (freshness_.stale) [[unlikely]] {
      refresh();
    }
    Layer* leader = layers_.data();
    double time = leader->next_time();
    for (std::size_t index = 1; !one_plain_layer && index < layer_count_; ++index) {
      const double others = layers_[index].next_time();
      leader = others < time ? &layers_[index] : leader;
      time = std::min(time, others);
    }
    if (!(time < stop)) {
      now_ = stop;
      if (!(stop < limit)) break;
      stop = std::min(limit, ++bounds_expire_);
      ask_for_weights();
      continue;
    }
    now_ = time;
    Layer& layer = *leader;
    const bool plain = one_plain_layer || layer.is_plain;
    if (time < layer.endings.next_time()) {
      reported = plain ? try_proposal<true>(layer, report, change)
                       : try_proposal<false>(layer, report, change);
      if (layer.proposals.used_up()) [[unlikely]] {
        follow_proposals(layer);
      }
    } else {
      reported = plain ? try_ending<true>(layer, report, change)
                       : try_ending<false>(layer, report, change);
    }
  }
  return change;
}

template std::optional<TieChange> Network::run<false>(double limit, Report report);
template std::optional<TieChange> Network::run<true>(double limit, Report report);

void Network::run_until(double limit) { next_change(limit, Report::nothing); }

}  // namespace epitie
