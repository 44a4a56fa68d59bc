#pragma once

#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>
#include <span>
#include <utility>
#include <vector>

#include "population/people.hpp"

namespace epitie {

/// The seats of some pools, in one array. Each pool offers a stretch of it, in which some seats
/// are vacant, so that seating someone moves nobody else.
class Seating {
 public:
  /// Eight bytes, since proposals read many. The last byte of `birth` doubles as a stamp, which
  /// stays when the seat is vacated.
  struct Seat {
    /// Of `birth`, at most, on account of the stamp.
    static constexpr float relative_error = 0x1p-15F;

    mutable float birth = std::numeric_limits<float>::quiet_NaN();  ///< not a number if vacant
    PersonId person = nobody;  ///< if vacant, the position of the pool's next vacant seat

    bool is_vacant() const { return std::isnan(birth); }
    std::uint8_t stamp() const { return std::bit_cast<std::uint32_t>(birth) & 0xff; }
    void set_stamp(std::uint8_t stamp) const {
      constexpr std::size_t last_byte = std::endian::native == std::endian::little ? 0 : 3;
      reinterpret_cast<unsigned char*>(&birth)[last_byte] = stamp;
    }
  };
  struct Stretch {
    std::uint32_t begin = 0;
    std::uint32_t offered = 0;
  };

  Seating() = default;
  Seating(std::size_t pools, std::size_t people)
      : vacancies_(pools), stretches_(pools), rooms_(pools) {
    seats_.reserve(3 * people);
  }

  std::size_t pools() const { return stretches_.size(); }
  std::uint32_t offered(std::size_t pool) const { return stretches_[pool].offered; }
  std::uint32_t vacancies(std::size_t pool) const { return vacancies_[pool].count; }
  std::uint32_t people(std::size_t pool) const { return offered(pool) - vacancies(pool); }
  bool is_full(std::size_t pool) const { return vacancies_[pool].first == nobody; }
  const Stretch& stretch(std::size_t pool) const { return stretches_[pool]; }
  const Seat* seats() const { return seats_.data(); }

  /// The seat that `add` will fill. For both, the pool must not be full.
  const Seat& next_seat(std::size_t pool) const { return seats_[vacancies_[pool].first]; }
  /// Returns the seat's position.
  std::uint32_t add(std::size_t pool, Seat seat) {
    Vacancies& vacancies = vacancies_[pool];
    const std::uint32_t position = vacancies.first;
    Seat& taken = seats_[position];
    vacancies.first = taken.person;
    --vacancies.count;
    taken = seat;
    return position;
  }
  void remove(std::size_t pool, std::uint32_t position) {
    constexpr std::uint32_t not_a_number = 0x7fc00000;
    Vacancies& vacancies = vacancies_[pool];
    Seat& left = seats_[position];
    left.birth = std::bit_cast<float>(std::bit_cast<std::uint32_t>(left.birth) | not_a_number);
    left.person = std::exchange(vacancies.first, position);
    ++vacancies.count;
  }

  /// At least as many seats as the pool has people. Returns whether any stretch has moved.
  bool offer(std::size_t pool, std::uint32_t seats);
  /// The people whom `offer` has moved, and their new positions, the latest last.
  std::span<const std::pair<PersonId, std::uint32_t>> reseated() const { return reseated_; }
  void forget_reseated();

 private:
  struct Vacancies {
    std::uint32_t first = nobody;
    std::uint32_t count = 0;
  };
  std::uint32_t link_vacancies(std::uint32_t begin, std::uint32_t end);
  void withdraw(std::size_t pool, std::uint32_t seats);
  void make_room(std::size_t pool, std::uint32_t seats);
  void shift(std::size_t pool, std::uint32_t begin);
  void close_gaps();

  std::vector<Seat> seats_;
  std::vector<Vacancies> vacancies_;
  std::vector<Stretch> stretches_;
  std::vector<std::uint32_t> rooms_;  // how many seats each pool can offer where it is
  std::vector<std::pair<PersonId, std::uint32_t>> reseated_;
};

}  // namespace epitie
