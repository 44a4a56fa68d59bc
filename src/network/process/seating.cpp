#include "network/process/seating.hpp"

#include <algorithm>
#include <array>
#include <numeric>

namespace epitie {
namespace {

std::uint32_t room_for(std::uint32_t seats) {
  constexpr std::uint32_t few = 128;  // seats, whose memory matters less than moving them again
  return seats + std::max(seats / 4, std::min(seats, few));
}

}  // namespace

bool Seating::offer(std::size_t pool, std::uint32_t seats) {
  const bool moves = seats > rooms_[pool];
  if (moves) make_room(pool, seats);
  Stretch& stretch = stretches_[pool];
  Vacancies& vacancies = vacancies_[pool];
  if (seats < stretch.offered) withdraw(pool, seats);
  for (std::uint32_t added = stretch.begin + seats; added-- > stretch.begin + stretch.offered;) {
    seats_[added] = {.person = std::exchange(vacancies.first, added)};
  }
  vacancies.count += seats - stretch.offered;
  stretch.offered = seats;
  return moves;
}

/// Returns the first. Reading every seat in order is faster than following the old links.
std::uint32_t Seating::link_vacancies(std::uint32_t begin, std::uint32_t end) {
  constexpr std::uint32_t at_a_time = 256;
  std::array<std::uint32_t, at_a_time> vacant;
  std::uint32_t first = nobody;
  for (; begin < end; begin += at_a_time) {
    const std::uint32_t stop = std::min(end, begin + at_a_time);
    std::size_t count = 0;
#pragma GCC unroll 4
    for (std::uint32_t position = begin; position < stop; ++position) {
      vacant[count] = position;
      count += seats_[position].is_vacant() ? 1 : 0;
    }
    for (const std::uint32_t position : std::span(vacant).first(count)) {
      seats_[position].person = std::exchange(first, position);
    }
  }
  return first;
}

/// Moves the people in the seats past the first `seats` to vacant ones before.
void Seating::withdraw(std::size_t pool, std::uint32_t seats) {
  const Stretch& stretch = stretches_[pool];
  const std::uint32_t end = stretch.begin + seats;
  std::uint32_t& first = vacancies_[pool].first = link_vacancies(stretch.begin, end);
  for (const Seat& withdrawn : std::span(seats_).subspan(end, stretch.offered - seats)) {
    if (withdrawn.is_vacant()) continue;
    reseated_.emplace_back(withdrawn.person, first);
    first = std::exchange(seats_[first], withdrawn).person;
  }
}

/// Moves the pool to the end of the array.
void Seating::make_room(std::size_t pool, std::uint32_t seats) {
  std::size_t needed = 0;
  for (const Stretch& stretch : stretches_) needed += room_for(stretch.offered);
  // Pools leave gaps as they move, and spare room as their cohort ages.
  if (seats_.size() > needed + needed / 4 + 8192) close_gaps();
  const auto begin = static_cast<std::uint32_t>(seats_.size());
  rooms_[pool] = room_for(seats);
  seats_.resize(begin + rooms_[pool]);
  shift(pool, begin);
}

/// To an earlier place, or one that does not overlap.
void Seating::shift(std::size_t pool, std::uint32_t begin) {
  Stretch& stretch = stretches_[pool];
  if (stretch.begin == begin) return;
  std::size_t count = reseated_.size();
  reseated_.resize(count + people(pool) + 1);
  for (std::uint32_t i = 0; i < stretch.offered; ++i) {
    const Seat& seat = seats_[begin + i] = seats_[stretch.begin + i];
    reseated_[count] = {seat.person, begin + i};
    count += seat.is_vacant() ? 0 : 1;
  }
  reseated_.pop_back();
  vacancies_[pool].first = link_vacancies(begin, begin + stretch.offered);
  stretch.begin = begin;
}

void Seating::close_gaps() {
  std::vector<std::size_t> in_order(pools());
  std::iota(in_order.begin(), in_order.end(), 0);
  std::ranges::sort(in_order, {}, [&](std::size_t pool) { return stretches_[pool].begin; });
  std::uint32_t end = 0;
  for (const std::size_t pool : in_order) {
    if (rooms_[pool] == 0) continue;
    shift(pool, end);
    end += rooms_[pool] = std::min(rooms_[pool], room_for(stretches_[pool].offered));
  }
  seats_.resize(end);
}

void Seating::forget_reseated() {
  constexpr std::size_t worth_freeing = 16384;
  if (reseated_.size() > worth_freeing) reseated_ = decltype(reseated_)();
  reseated_.clear();
}

}  // namespace epitie
