#pragma once

#include <functional>
#include <memory>
#include <string>

namespace epitie {

/// Costly results that scenarios share, such as a network's fit. Safe across threads: one caller
/// makes the value while the others wait. It forgets the least recently used past `capacity`.
class Cache {
 public:
  explicit Cache(std::size_t capacity = 32);

  /// `key` must spell out everything that the value depends on.
  template <typename T, typename Make>
  std::shared_ptr<const T> get(const std::string& key, Make make) {
    return std::static_pointer_cast<const T>(
        get_untyped(key, [&] { return std::make_shared<const T>(make()); }));
  }

 private:
  struct Store;
  std::shared_ptr<const void> get_untyped(const std::string& key,
                                          const std::function<std::shared_ptr<const void>()>& make);

  std::shared_ptr<Store> store_;
};

}  // namespace epitie
