#include "server/server.hpp"

#include <httplib.h>

#include <condition_variable>
#include <thread>

#include "core/text.hpp"
#include "report/report.hpp"
#include "server/messages.hpp"
#include "server/stream.hpp"

namespace epitie::server {
namespace {

using httplib::Request;
using httplib::Response;

constexpr const char* loopback = "127.0.0.1";

void refuse(Response& response, int status, const std::string& reason) {
  response.status = status;
  response.set_content(text_message("error", reason), "application/json");
}

/// Through a provider, because httplib would spend longer compressing a body than sending it.
void send_fixed(Response& response, std::string_view text, const char* type) {
  response.set_content_provider(
      text.size(), type, [text](std::size_t from, std::size_t length, httplib::DataSink& sink) {
        return from + length <= text.size() && sink.write(text.data() + from, length);
      });
}

/// Any port will do, since an SSH tunnel may arrive from another.
bool is_local_host(std::string host) {
  const std::size_t colon = host.find_last_not_of("0123456789");
  if (colon != std::string::npos && host[colon] == ':') host.resize(colon);
  return host == loopback || lower(host) == "localhost" || host == "[::1]";
}

/// Keeps out other sites' pages, whether they call this address or point their own name at it.
bool is_refused(const Request& request, Response& response) {
  const std::string host = request.get_header_value("Host");
  const bool posted = request.method == "POST";
  if (request.get_header_value_count("Host") != 1 || !is_local_host(host)) {
    refuse(response, 403, "the explorer answers only to localhost");
  } else if (request.has_header("Origin") &&
             request.get_header_value("Origin") != "http://" + host) {
    refuse(response, 403, "the explorer answers only its own page");
  } else if (!posted && request.method != "GET" && request.method != "HEAD") {
    refuse(response, 405, "the method should be GET or POST");
  } else if (posted && !request.get_header_value("Content-Type").starts_with("application/json")) {
    refuse(response, 415, "Content-Type should be application/json");
  } else if (posted &&
             (!request.has_header("Content-Length") || request.has_header("Transfer-Encoding") ||
              request.has_header("Content-Encoding"))) {
    // httplib limits only a plain body of stated length.
    refuse(response, 411, "a request should state its length, and not be chunked or compressed");
  } else {
    return false;
  }
  return true;
}

/// httplib's own refusals have no body.
void explain_refusal(const Request& /*request*/, Response& response) {
  if (!response.body.empty()) return;
  refuse(response, response.status,
         response.status == 404 ? "there is no such route"
         : response.status == 413
             ? fmt::format("a request may have {} bytes at most", max_request_bytes)
             : "the request could not be read");
}

}  // namespace

/// Counts the studies in progress.
class Places {
 public:
  /// Waits a little, since work that was just cancelled is about to leave. Null if all are taken.
  std::shared_ptr<void> take() {
    std::unique_lock lock(counting_);
    if (!freed_.wait_for(lock, std::chrono::seconds(2), [&] { return taken_ < max_studies; })) {
      return nullptr;
    }
    ++taken_;
    return {this, [](Places* places) { places->give_back(); }};
  }
  int taken() const { return taken_; }

 private:
  void give_back() {
    const std::lock_guard lock(counting_);
    --taken_;
    freed_.notify_one();
  }

  std::mutex counting_;
  std::condition_variable freed_;
  std::atomic<int> taken_ = 0;
};

struct Server::State {
  using Variant = Value (Offer::*)(const Changes&) const;

  const Offer& offer(const std::string& name) const {
    std::vector<std::string> names;
    for (const Offer& each : offers) {
      if (each.name == name) return each;
      names.push_back(each.name);
    }
    throw InputError("\"{}\" is not being served; the scenarios are: {}", name, join(names));
  }

  void start_study(const Request& request, Response& response, Variant variant) {
    const RunRequest wanted = parse_request(request.body);
    const Offer& chosen = offer(wanted.scenario);
    const Value scenario = (chosen.*variant)(wanted.changes);
    const std::shared_ptr<void> place = places.take();
    if (!place) {
      return refuse(response, 503,
                    fmt::format("{} studies are running already; try again soon", max_studies));
    }
    const study::Options how{.threads = options.threads, .cache = &cache};
    const study::Study work(scenario, {chosen.model}, study::Study::Kind::run, how);
    response.set_chunked_content_provider(
        "application/x-ndjson", [this, place, work, how](std::size_t, httplib::DataSink& sink) {
          try {
            stream_study(work, how, options.time_limit, [&](const std::string& line) {
              return !closing && sink.write(line.data(), line.size());
            });
          } catch (const std::exception&) {
            return false;  // httplib catches what a handler throws, but not what a provider does
          }
          sink.done();
          return true;
        });
  }

  void add_study_route(const char* path, Variant variant) {
    http.Post(path, [this, variant](const Request& request, Response& response) {
      try {
        start_study(request, response, variant);
      } catch (const InputError& error) {
        refuse(response, 400, error.what());
      } catch (const std::exception& error) {
        refuse(response, 500, error.what());
      }
    });
  }

  void add_routes() {
    using Handled = httplib::Server::HandlerResponse;
    http.set_pre_routing_handler([](const Request& request, Response& response) {
      // httplib 0.11 promises a range's length without checking it. A server may ignore ranges.
      const_cast<Request&>(request).ranges.clear();
      return is_refused(request, response) ? Handled::Handled : Handled::Unhandled;
    });
    http.set_error_handler(httplib::Server::Handler(explain_refusal));
    http.Get("/", [](const Request&, Response& response) {
      send_fixed(response, web_files().at("explorer.html"), "text/html; charset=utf-8");
    });
    http.Get("/api/scenarios", [this](const Request&, Response& response) {
      send_fixed(response, listing, "application/json");
    });
    add_study_route("/api/run", &Offer::changed);
    add_study_route("/api/network", &Offer::network_sample);
  }

  void configure() {
    http.set_default_headers({{"Cache-Control", "no-store"},
                              {"X-Content-Type-Options", "nosniff"},
                              {"X-Frame-Options", "DENY"}});
    http.set_payload_max_length(max_request_bytes);
    // A refused request's body is never read, so it must not be taken for the next request.
    http.set_keep_alive_max_count(1);
    http.set_keep_alive_timeout(1);
    http.set_tcp_nodelay(true);
    // httplib's own choice, SO_REUSEPORT, would let two explorers share one port.
    http.set_socket_options([](int socket) {
      const int yes = 1;
      setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
    });
  }

  void bind() {
    port = options.port.value_or(usual_port);
    if (port != 0 && http.bind_to_port(loopback, port)) return;
    if (options.port.value_or(0) != 0) {
      throw InputError("cannot listen on port {}; give another with --port, or 0 for any", port);
    }
    port = http.bind_to_any_port(loopback);
    if (port < 0) throw RunError("cannot listen on any port of {}", loopback);
  }

  std::vector<Offer> offers;
  ServerOptions options;
  std::string listing;
  Cache cache;
  Places places;
  std::atomic<bool> closing = false;
  int port = 0;
  httplib::Server http;
  std::thread listener;
};

Server::Server(std::vector<Offer> offers, const ServerOptions& options)
    : state_(std::make_unique<State>()) {
  state_->listing = offers_message(offers);
  state_->offers = std::move(offers);
  state_->options = options;
  state_->configure();
  state_->add_routes();
  state_->bind();
  state_->listener = std::thread([state = state_.get()] {
    state->http.listen_after_bind();
    state->closing = true;
  });
  // httplib ignores a `stop` that comes before it is running.
  while (!state_->http.is_running() && !state_->closing) std::this_thread::yield();
}

Server::~Server() {
  state_->closing = true;
  state_->http.stop();
  state_->listener.join();
}

int Server::port() const { return state_->port; }
int Server::running_studies() const { return state_->places.taken(); }

}  // namespace epitie::server
