#include "core/cache.hpp"

#include <algorithm>
#include <list>
#include <mutex>

namespace epitie {

struct Cache::Store {
  struct Entry {
    std::string key;
    std::mutex making;
    std::shared_ptr<const void> value;
  };
  std::size_t capacity = 0;
  std::mutex listing;
  std::list<std::shared_ptr<Entry>> recent_first;
};

Cache::Cache(std::size_t capacity) : store_(std::make_shared<Store>()) {
  store_->capacity = capacity;
}

std::shared_ptr<const void> Cache::get_untyped(
    const std::string& key, const std::function<std::shared_ptr<const void>()>& make) {
  std::shared_ptr<Store::Entry> entry;
  {
    const std::lock_guard lock(store_->listing);
    auto& entries = store_->recent_first;
    const auto found = std::find_if(entries.begin(), entries.end(),
                                    [&](const auto& each) { return each->key == key; });
    if (found == entries.end()) {
      entries.push_front(std::make_shared<Store::Entry>());
      entries.front()->key = key;
    } else {
      entries.splice(entries.begin(), entries, found);
    }
    entry = entries.front();
    if (entries.size() > store_->capacity) entries.pop_back();
  }
  const std::lock_guard lock(entry->making);
  if (!entry->value) entry->value = make();
  return entry->value;
}

}  // namespace epitie
