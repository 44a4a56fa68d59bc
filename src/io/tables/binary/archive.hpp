#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "io/tables/request.hpp"

struct zip;

namespace epitie::tables {

/// A zip file in memory. Nothing is written to disk. The bytes must outlive it.
class Archive {
 public:
  Archive(std::string_view bytes, const Request& request);

  std::vector<std::string> names() const;
  bool has(const std::string& member) const;
  /// Refuses a member that would unpack past the limit, before unpacking it.
  std::string read(const std::string& member) const;
  /// As `read`, but hands over a block at a time.
  void stream(const std::string& member, const std::function<void(std::string_view)>& take) const;

 private:
  const Request& request_;
  std::unique_ptr<zip, void (*)(zip*)> zip_;
};

}  // namespace epitie::tables
