#pragma once

#include <cstdint>
#include <vector>

#include "population/people.hpp"

namespace epitie {

/// A tie's place in its layer. It is reused after the tie ends.
using TieId = std::uint32_t;

/// One layer's ties. Tie t has the ends 2t and 2t + 1, and each person's ends form a linked list
/// whose head the caller keeps. Tie 0 is never used, so that end 0 can mean "no more".
class TieStore {
 public:
  using End = std::uint32_t;

  /// Ties are numbered from 1 to this, with some places vacant.
  TieId places() const { return static_cast<TieId>(ends_.size() / 2) - 1; }
  std::size_t size() const { return places() - vacancies_; }
  bool exists(TieId tie) const { return ends_[2 * tie].person != nobody; }
  PersonId person(End end) const { return ends_[end].person; }
  End next(End end) const { return ends_[end].next; }
  [[gnu::always_inline]] void prefetch(TieId tie) const {
    __builtin_prefetch(&ends_[2 * tie].person);
    __builtin_prefetch(&ends_[2 * tie + 1].previous);  // a tie can straddle two cache lines
  }

  TieId add(PersonId first, End& first_head, PersonId second, End& second_head) {
    if (vacancies_ == 0) grow();
    const TieId tie = vacant_[--vacancies_];
    link(2 * tie, first, first_head);
    link(2 * tie + 1, second, second_head);
    return tie;
  }

  void remove(TieId tie, End& first_head, End& second_head) {
    unlink(2 * tie, first_head);
    unlink(2 * tie + 1, second_head);
    vacant_[vacancies_++] = tie;
  }

 private:
  struct Link {
    PersonId person = nobody;
    End next = 0;
    End previous = 0;
  };

  /// In small steps, because a tie to end is drawn from all places, vacant or not.
  [[gnu::noinline, gnu::cold]] void grow() {
    const TieId old = places();
    ends_.resize(ends_.size() + 2 * std::size_t{old / 64 + 1});
    vacant_.resize(places());
    for (TieId tie = places(); tie > old; --tie) vacant_[vacancies_++] = tie;
  }

  void link(End end, PersonId person, End& head) {
    ends_[end] = {person, head, 0};
    ends_[head].previous = end;
    head = end;
  }

  void unlink(End end, End& head) {
    const Link gone = ends_[end];
    ends_[end].person = nobody;
    ends_[gone.next].previous = gone.previous;
    // Without a branch, which would be mispredicted.
    *(gone.previous == 0 ? &head : &ends_[gone.previous].next) = gone.next;
  }

  std::vector<Link> ends_{2};
  std::vector<TieId> vacant_;  // as long as there are places; the first `vacancies_` count
  std::size_t vacancies_ = 0;
};

}  // namespace epitie
