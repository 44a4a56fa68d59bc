#pragma once

#include <map>
#include <mutex>
#include <set>
#include <string>
#include <vector>

#include "study/design/plan.hpp"

namespace epitie::study {

/// Turns what the readers said of each scenario into the study's warnings. Any thread may add.
class NoticeList {
 public:
  explicit NoticeList(const Plan& plan) : plan_(plan) {}

  /// `point` is the scenario's typical one.
  void add(std::size_t scenario, const Point& point);
  /// Each once. A key that is idle somewhere is left out if the same value acts anywhere else, as a
  /// price does in the one alternative that incurs it. Alternatives that change nothing are named.
  std::vector<std::string> warnings() const;
  /// For any point, since samples too may name files.
  void add_columns(const Point& point);
  /// Each line once, in an order that does not depend on the threads.
  std::vector<std::string> columns_read() const { return {columns_.begin(), columns_.end()}; }

 private:
  struct Entry {
    std::size_t scenario = 0;  ///< the first that gave it, and in which arm
    std::size_t arm = 0;
    Notice notice;
  };
  /// A key, and the arm that gave it its value.
  using Owned = std::pair<std::string, std::size_t>;
  std::size_t owner_of(const std::string& key, std::size_t scenario, std::size_t arm) const;
  std::map<Owned, Entry> never_acting() const;

  const Plan& plan_;
  std::mutex mutex_;
  std::map<Owned, Entry> idle_;
  std::map<Owned, Entry> others_;
  std::set<std::string> columns_;
};

}  // namespace epitie::study
