#pragma once

#include <cstddef>
#include <functional>
#include <memory>

namespace epitie {

/// The threads of one study.
class Workers {
 public:
  using Body = std::function<void(std::size_t)>;

  /// 0 takes every core that this process may use.
  explicit Workers(std::size_t threads);
  ~Workers();
  Workers(const Workers&) = delete;
  Workers& operator=(const Workers&) = delete;

  std::size_t threads() const;
  /// Runs body(0) .. body(count - 1). If several throw, the lowest index's exception is rethrown,
  /// so that the message does not depend on timing.
  void for_each(std::size_t count, const Body& body);
  /// `for_each` for use inside a body. It has threads of its own, because the study's may all be
  /// waiting for the result that this loop is making.
  void for_each_nested(std::size_t count, const Body& body);
  /// Runs each `work` in parallel, then its `finish` in order and one at a time. No more than
  /// `window()` indices are between the two at once.
  void in_order(std::size_t count, const Body& work, const Body& finish);
  std::size_t window() const { return 8 * threads(); }

 private:
  struct Arenas;
  std::unique_ptr<Arenas> arenas_;
};

}  // namespace epitie
