#pragma once

#include <cstdint>
#include <utility>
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
  std::size_t size() const { return size_; }
  /// Whether the next tie will need new places.
  bool is_full() const { return first_vacant_ == 0; }
  bool exists(TieId tie) const { return ends_[2 * std::size_t{tie}].person != nobody; }
  PersonId person(End end) const { return ends_[end].person; }
  End next(End end) const { return ends_[end].next; }
  PersonId first(TieId tie) const { return ends_[2 * std::size_t{tie}].person; }
  PersonId second(TieId tie) const { return ends_[2 * std::size_t{tie} + 1].person; }
  [[gnu::always_inline]] void prefetch(TieId tie) const {
    const Link* const ends = &ends_[2 * std::size_t{tie}];
    __builtin_prefetch(&ends[0].person);
    __builtin_prefetch(&ends[1].previous);  // a tie can straddle two cache lines
  }

  TieId add(PersonId first, End& first_head, PersonId second, End& second_head) {
    if (is_full()) grow();
    const std::size_t end = first_vacant_;
    first_vacant_ = ends_[end].next;
    link(end, first, first_head);
    link(end + 1, second, second_head);
    ++size_;
    return static_cast<TieId>(end / 2);
  }

  void remove(TieId tie, End& first_head, End& second_head) {
    const std::size_t end = 2 * std::size_t{tie};
    unlink(end, first_head);
    unlink(end + 1, second_head);
    ends_[end].next = static_cast<End>(std::exchange(first_vacant_, end));
    --size_;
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
    for (TieId tie = places(); tie > old; --tie) {
      ends_[2 * std::size_t{tie}].next = static_cast<End>(first_vacant_);
      first_vacant_ = 2 * std::size_t{tie};
    }
  }

  void link(std::size_t end, PersonId person, End& head) {
    const End next = std::exchange(head, static_cast<End>(end));
    ends_[end].person = person;
    ends_[end].next = next;
    ends_[end].previous = 0;
    ends_[next].previous = static_cast<End>(end);
  }

  /// Without a branch, which would be mispredicted: end 0 takes the writes that nothing needs.
  void unlink(std::size_t end, End& head) {
    const End next = ends_[end].next;
    const End previous = ends_[end].previous;
    ends_[end].person = nobody;
    ends_[next].previous = previous;
    ends_[previous].next = next;
    const auto if_first = static_cast<End>((std::uint64_t{previous} - 1) >> 32);
    head ^= (head ^ next) & if_first;
  }

  std::vector<Link> ends_{2};
  std::size_t first_vacant_ = 0;  // vacant ties' first ends form a list
  std::size_t size_ = 0;
};

}  // namespace epitie
