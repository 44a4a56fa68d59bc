#pragma once

#include <chrono>
#include <memory>
#include <optional>
#include <vector>

#include "server/offer.hpp"

namespace epitie::server {

inline constexpr int usual_port = 8750;
inline constexpr std::size_t max_request_bytes = 65536;
inline constexpr int max_studies = 4;

struct ServerOptions {
  std::optional<int> port;  ///< 0 for any free one; if empty, the usual one or else any
  std::size_t threads = 0;
  std::chrono::milliseconds time_limit = std::chrono::minutes(5);
};

/// The explorer, served on the loopback address for as long as this object lives.
class Server {
 public:
  /// The page opens on the first offer. Throws InputError if the port that was asked for is taken.
  Server(std::vector<Offer> offers, const ServerOptions& options);
  ~Server();
  Server(const Server&) = delete;
  Server& operator=(const Server&) = delete;

  int port() const;
  int running_studies() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace epitie::server
