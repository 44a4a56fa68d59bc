#pragma once

#include <vector>

#include "simulator/engine/contacts/contact_layer.hpp"

namespace epitie {

class Contagion;

/// One-off contacts. Almost none infects, so only candidates are drawn: for each `Contagion`, an
/// infectious person has a clock at a ceiling on their contacts times a ceiling on the risk.
///
/// A contact may pass on several infections. It belongs to the *channel* of the first of them, and
/// the others' clocks thin it away. Contacts that pass on none have a channel of their own, which
/// runs only if a module listens. So each contact is drawn once, and listening changes no
/// infection.
class Contacts : public Copyable<Contacts> {
 public:
  struct Spec {
    std::size_t layer = 0;
    Group eligible;
    std::string key;
  };
  explicit Contacts(std::vector<Spec> specs) : specs_(std::move(specs)) {}

  /// The ceiling on the person's risk of passing on this channel's infection may have changed.
  void restart(World& world, std::size_t channel, PersonId person);

  Interests interests() const override { return {.flags_followed = {}}; }
  void start(World& world) override;
  void begin_step(World& world, double years) override;
  void reseeded(World& world) override;
  void entered(World& world, PersonId person) override;
  void leaving(World& world, PersonId person, Exit cause) override;
  void changed(World& world, const Change& change) override;
  void on_event(World& world, const Event& event) override;

 private:
  struct Clock {
    std::uint32_t stamp = 0;
    float chance = 0;  // the ceiling on a contact's being the channel's; 0 if it only renews that
  };
  /// One channel in one layer.
  struct Clocks {
    double scale = 0;  // from a ceiling on the risk per act to one on the chance per contact
    PerPerson<Clock> of;
  };
  struct Channel {
    std::size_t slot = 0;  // of its contagion
    std::vector<Clocks> layers;
  };
  static constexpr std::size_t harmless = 0;  // the channel with no contagion

  Contagion& contagion_of(const World& world, std::size_t channel) const;
  KeyedRandom luck_of(const World& world, std::size_t channel, std::size_t layer,
                      PersonId person) const;
  void follow(World& world, PersonId person);
  void ask_for_review(World& world);
  void meet_modules(World& world);
  void prepare_step(World& world);
  double needed_scale(const World& world, std::size_t channel, std::size_t layer) const;
  void review(World& world);
  void start_clocks(World& world, std::size_t channel, std::size_t layer);
  void start_clock(World& world, std::size_t channel, std::size_t layer, PersonId person);
  void tick(World& world, std::size_t channel, std::size_t layer, const Event& event);
  /// The end that passes on the channel's infection, by a draw under this ceiling; or nobody.
  PersonId source_by_chance(World& world, std::size_t channel, const Tie& contact, double draw,
                            double ceiling = 1) const;
  void happen(World& world, std::size_t channel, const Tie& contact, KeyedRandom& luck);

  std::vector<Spec> specs_;
  std::vector<ContactLayer> layers_;
  std::vector<Channel> channels_;
  std::vector<std::size_t> listeners_;  // their slots
  std::size_t modules_met_ = 0;
  PerPerson<float> awaited_birthdays_;
  double step_ends_ = 0;
  bool awaits_review_ = true;
};

/// Nothing if no layer has contacts.
std::vector<ModulePlan> contact_plans(const NetworkSpec& network);

}  // namespace epitie
