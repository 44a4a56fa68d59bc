#pragma once

#include <algorithm>
#include <cstring>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "core/error.hpp"

namespace epitie {

/// Names a list of records that a run keeps for `Setup::conclude`. A record holds only doubles.
/// Saved runs store the name and the numbers, so a record that changes needs a new name.
template <typename Record>
struct Working {
  static_assert(std::is_trivially_copyable_v<Record> && sizeof(Record) % sizeof(double) == 0);
  static constexpr std::size_t width = sizeof(Record) / sizeof(double);

  std::string_view name;
};

/// What one run keeps for `Setup::conclude`. Each writer has its own list, and reads no other.
class Workings {
 public:
  struct List {
    std::string name;
    std::vector<double> numbers;
  };
  std::vector<List> lists;

  template <typename Record>
  void add(Working<Record> key, const std::type_identity_t<Record>& record) {
    std::vector<double>& numbers = numbers_of(key.name);
    numbers.resize(numbers.size() + key.width);
    std::memcpy(&numbers[numbers.size() - key.width], &record, sizeof record);
  }
  /// Adds records that are given as their numbers, in order.
  template <typename Record>
  void add_numbers(Working<Record> key, std::span<const double> more) {
    std::vector<double>& numbers = numbers_of(key.name);
    numbers.insert(numbers.end(), more.begin(), more.end());
  }

  template <typename Record>
  std::span<const double> numbers(Working<Record> key) const {
    const auto list = std::ranges::find(lists, key.name, &List::name);
    return list == lists.end() ? std::span<const double>() : list->numbers;
  }
  template <typename Record>
  std::size_t size(Working<Record> key) const {
    return numbers(key).size() / key.width;
  }
  template <typename Record>
  Record at(Working<Record> key, std::size_t index = 0) const {
    if (index >= size(key)) throw RunError("a run lacks record {} of \"{}\"", index + 1, key.name);
    Record record;
    std::memcpy(static_cast<void*>(&record), &numbers(key)[index * key.width], sizeof record);
    return record;
  }

 private:
  std::vector<double>& numbers_of(std::string_view name) {
    const auto list = std::ranges::find(lists, name, &List::name);
    return (list == lists.end() ? lists.emplace_back(List{std::string(name)}) : *list).numbers;
  }
};

}  // namespace epitie
