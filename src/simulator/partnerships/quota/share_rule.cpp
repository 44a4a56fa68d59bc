#include "population/gamma.hpp"
#include "simulator/engine/peer.hpp"
#include "simulator/engine/request.hpp"
#include "simulator/partnerships/quota/candidates.hpp"
#include "simulator/partnerships/quota/quota.hpp"

namespace epitie {
namespace {

struct ShareParameters {
  std::size_t layer = 0;
  Group eligible;
  VaryingId share{};
  std::array<std::optional<Gamma>, 2> ages;  // women, men
  bool needs_allowance = false;
};

/// Pairs people who have no tie in the layer, until a share of people have one: marriage.
class ShareRule : public Copyable<ShareRule> {
 public:
  explicit ShareRule(const ShareParameters& parameters) : p_(parameters) {}

  Interests interests() const override { return {.ties_formed = true, .ties_ended = true}; }
  void start(World& world) override {
    world.people.for_each([&](PersonId person) { entered(world, person); });
    // Nobody has a partner yet, so everyone has room, and the allowances are still to be drawn.
    fill(world, false);
  }
  void begin_step(World& world, double years) override {
    fill(world, p_.needs_allowance);
    request_.begin_step(world);
    record(world, years / 2);
  }
  void end_step(World& world, double years) override { record(world, years / 2); }
  void finish(World& world, Run& run) override {
    Request::Terms terms = Request::terms_for(world.values[p_.share], Request::Kind::share);
    terms.if_below =
        "Too few people of one sex can take a tie, or ties end between steps; lower it, loosen the "
        "layer's constraints, or shorten the step";
    terms.if_above = "No tie is ended to meet it; let it fall more slowly, or shorten the duration";
    terms.memory = infinity;
    request_.finish(run, terms);
  }

  void entered(World& world, PersonId person) override {
    singles_.set(person, world.people.male(person), true);
  }
  void leaving(World& world, PersonId person, Exit /*cause*/) override {
    leaver_ = world.people.serial(person);
    singles_.set(person, world.people.male(person), false);
  }
  void tie_formed(World& world, const Tie& tie) override { set_single(world, tie, false); }
  void tie_ended(World& world, const Tie& tie) override { set_single(world, tie, true); }

 private:
  void record(const World& world, double years) {
    request_.hold(world, 0, world.values[p_.share].value(),
                  static_cast<double>(world.network.eligible(p_.layer)),
                  2 * static_cast<double>(world.network.ties(p_.layer)), years);
  }

  void set_single(const World& world, const Tie& tie, bool single) {
    if (tie.layer != p_.layer) return;
    for (const PersonId person : {tie.first, tie.second}) {
      singles_.set(person, person == tie.first, single && world.people.serial(person) != leaver_);
    }
  }

  void fill(World& world, bool within_allowance) {
    const double wanted =
        world.values[p_.share].value() * static_cast<double>(world.network.eligible(p_.layer)) / 2;
    singles_.fill(world, p_.layer, wanted, random(), [&](PersonId person, bool male) {
      const Traits traits = world.traits(person);
      if (!p_.eligible.contains(traits)) return 0.0;
      if (within_allowance && !allowances_.in(world).has_room(world, person)) return 0.0;
      const std::optional<Gamma>& ages = p_.ages[male ? 1 : 0];
      return ages ? ages->relative_density(traits.age) : 1;
    });
  }

  ShareParameters p_;
  Candidates singles_;
  std::uint32_t leaver_ = 0;  // whose ties end after they have left the singles
  Peer<Allowances> allowances_;
  Request request_;
};

}  // namespace

ModulePlan read_share_rule(const QuotaLayer& layer, bool has_allowances) {
  const ParameterReader& in = layer.in;
  const VaryingReader& varying = layer.inputs.varying;
  const ShareParameters parameters{
      layer.index,
      layer.spec().eligible,
      varying.read(in, {.key = "share",
                        .range = probability,
                        .help = "Under the rule share: eligible people who have a tie"}),
      {read_age_weights(in.section("ages").section("female")),
       read_age_weights(in.section("ages").section("male"))},
      in.flag({.key = "needs_allowance",
               .fallback = false,
               .help = "Under the rule share: whether a used-up allowance blocks these ties too"})};
  in.require(varying.values[parameters.share].parts.size() == 1, "share", "cannot differ by group");
  in.require(has_allowances || !parameters.needs_allowance, "needs_allowance",
             "needs a layer with rule = \"allowance\"");
  return {.name = "share of " + layer.spec().name,
          .make = [parameters] { return std::make_unique<ShareRule>(parameters); }};
}

}  // namespace epitie
