#include "server/server.hpp"

#include <gmock/gmock.h>
#include <httplib.h>
#include <rapidcheck.h>

#include <fstream>
#include <thread>

#include "io/scenario/scenario_file.hpp"
#include "models/models.hpp"
#include "support/places.hpp"

namespace epitie::server {
namespace {

using testing::HasSubstr;
using testing::Not;

Offer builtin_offer(const std::string& name) { return {name, load_scenario(name), all_models()}; }

/// A model whose one run goes on until it is stopped.
Offer endless_offer() {
  struct Endless : Setup {
    std::vector<Outcome> outcomes() const override { return {{"x"}}; }
    Run run(const Context& context, std::uint64_t /*replicate*/) const override {
      for (;; std::this_thread::sleep_for(std::chrono::milliseconds(1))) context.check_stop();
    }
  };
  const Model model{.name = "endless", .deterministic = true, .read = [](const ParameterReader&) {
                      return std::make_unique<Endless>();
                    }};
  return {"endless", Value::Entries{{"model", "endless"}}, {model}};
}

struct Answer {
  int status = 0;
  std::string body;
};

class Explorer : public testing::Test {
 protected:
  Answer post(const std::string& body, const httplib::Headers& headers = {},
              const char* type = "application/json") const {
    const auto result = client().Post("/api/run", headers, body, type);
    return result ? Answer{result->status, result->body} : Answer{};
  }
  Answer set(const std::string& scenario, const std::string& key, const std::string& value) const {
    return post(fmt::format(R"({{"scenario":"{}","set":{{"{}":"{}"}}}})", scenario, key, value));
  }
  int get(const std::string& path, const httplib::Headers& headers = {}) const {
    const auto result = client().Get(path, headers);
    return result ? result->status : 0;
  }
  httplib::Client client() const { return httplib::Client("127.0.0.1", server_.port()); }

  /// Starts the endless study, and reads it for as long as `reading` is true.
  std::jthread watch_endless(const std::atomic<bool>& reading) const {
    return std::jthread([this, &reading] {
      httplib::Request request;
      request.method = "POST";
      request.path = "/api/run";
      request.body = R"({"scenario":"endless"})";
      request.set_header("Content-Type", "application/json");
      request.content_receiver = [&](auto...) { return reading.load(); };
      client().send(request);
    });
  }
  bool comes_to_run(int studies) const {
    for (int tries = 0; tries < 5000 && server_.running_studies() != studies; ++tries) {
      std::this_thread::sleep_for(std::chrono::milliseconds(2));
    }
    return server_.running_studies() == studies;
  }

  Server server_{{builtin_offer("homophily"), builtin_offer("ghana"), endless_offer()},
                 {.port = 0, .threads = 1}};
};

using SlowExplorer = Explorer;

TEST_F(Explorer, ListensOnLoopbackOnly) {
  std::ifstream sockets("/proc/net/tcp");
  const std::string port = fmt::format(":{:04X} 00000000:0000 0A", server_.port());
  std::vector<std::string> addresses;
  for (std::string line; std::getline(sockets, line);) {
    const std::size_t at = line.find(port);
    if (at != std::string::npos) addresses.push_back(line.substr(at - 8, 8));
  }
  EXPECT_THAT(addresses, testing::ElementsAre("0100007F"));
}

TEST_F(Explorer, DoesNotShareItsPort) {
  EXPECT_THROW(Server({}, {.port = server_.port()}), InputError);
}

TEST_F(Explorer, AnswersOnlyToLocalNames) {
  for (const char* host : {"localhost:9000", "127.0.0.1", "[::1]:80"}) {
    EXPECT_EQ(get("/", {{"Host", host}}), 200) << host;
  }
  for (const char* host : {"example.org", "localhost.example.org:80", "127.0.0.10", ":80"}) {
    EXPECT_EQ(get("/api/scenarios", {{"Host", host}}), 403) << host;
  }
}

TEST_F(Explorer, AnswersOnlyItsOwnPage) {
  const std::string body = R"({"scenario":"homophily"})";
  EXPECT_EQ(post(body, {{"Origin", fmt::format("http://127.0.0.1:{}", server_.port())}}).status,
            200);
  for (const char* origin : {"http://example.org", "http://127.0.0.1:1", "null"}) {
    EXPECT_EQ(post(body, {{"Origin", origin}}).status, 403) << origin;
  }
  EXPECT_EQ(post(body, {}, "text/plain").status, 415);
}

TEST_F(Explorer, ReadsNoFileThatARequestNames) {
  const test::Scratch scratch;
  const std::string file = scratch.write("mine.toml", "model = \"couples\"\n");
  EXPECT_EQ(get(file), 404);
  EXPECT_THAT(post(fmt::format(R"({{"scenario":"{}"}})", file)).body,
              HasSubstr("not being served"));
  for (const char* key : {"extends", "rows.file", "population.life_table", "population.ages",
                          "art.coverage.schedule", "export.ties"}) {
    EXPECT_THAT(set("ghana", key, file).body, HasSubstr("is not one of the controls")) << key;
  }
  EXPECT_THAT(set("ghana", "art.coverage", "{ schedule = '" + file + "' }").body,
              HasSubstr("should be a number"));
}

TEST_F(Explorer, RefusesWorkPastItsLimits) {
  for (const auto& [key, value] :
       Changes{{"replicates", "1001"}, {"population.size", "200001"}, {"years", "501"}}) {
    const Answer answer = set("ghana", key, value);
    EXPECT_EQ(answer.status, 400);
    EXPECT_THAT(answer.body,
                HasSubstr(fmt::format("{} is {}, but the explorer takes", key, value)));
  }
  EXPECT_THAT(
      post(R"({"scenario":"ghana","set":{"replicates":"1000","population.size":"200000"}})").body,
      HasSubstr("population.size x years x replicates"));
  EXPECT_EQ(post(std::string(max_request_bytes + 1, ' ')).status, 413);
  EXPECT_EQ(post("{}", {{"Content-Encoding", "gzip"}}).status, 411);
}

TEST_F(Explorer, GivesAReasonWithEveryRefusal) {
  EXPECT_THAT(post(std::string(max_request_bytes + 1, ' ')).body, HasSubstr("65536 bytes"));
  const auto lost = client().Get("/api/nothing");
  ASSERT_TRUE(lost);
  EXPECT_THAT(lost->body, HasSubstr("no such route"));
}

TEST_F(Explorer, SendsAWholePageWhateverRangeIsAskedFor) {
  EXPECT_EQ(get("/", {{"Range", "bytes=0-99999999"}}), 200);
}

TEST_F(Explorer, ExplainsAMalformedRequest) {
  for (const char* body :
       {"{", "[]", R"({"scenario":1})", R"({"scenario":"ghana","set":{"a":{}}})"}) {
    EXPECT_THAT(post(body).body, HasSubstr("a request should be JSON")) << body;
  }
  EXPECT_THAT(set("homophily", "treated", "2").body, HasSubstr("from 0 to 1"));
}

TEST_F(Explorer, StreamsTheScenarioThenRunsThenResults) {
  EXPECT_THAT(set("homophily", "treated", "0.75").body,
              testing::ContainsRegex(R"(treated = 0\.75.*"type":"run".*"type":"results")"));
}

TEST_F(Explorer, StopsWorkWhenThePageLeaves) {
  std::atomic<bool> reading = true;
  const std::jthread reader = watch_endless(reading);
  EXPECT_TRUE(comes_to_run(1));
  reading = false;
  EXPECT_TRUE(comes_to_run(0));
}

TEST_F(SlowExplorer, RunsOnlyAFewStudiesAtOnce) {
  std::atomic<bool> reading = true;
  std::vector<std::jthread> readers(max_studies);
  for (std::jthread& reader : readers) reader = watch_endless(reading);
  EXPECT_TRUE(comes_to_run(max_studies));
  EXPECT_EQ(set("homophily", "treated", "0.5").status, 503);
  reading = false;
  EXPECT_EQ(set("homophily", "treated", "0.5").status, 200);
}

TEST(ExplorerTime, WorkEndsAtTheTimeLimit) {
  const Server server({endless_offer()}, {.port = 0, .time_limit = std::chrono::milliseconds(50)});
  const auto result = httplib::Client("127.0.0.1", server.port())
                          .Post("/api/run", R"({"scenario":"endless"})", "application/json");
  ASSERT_TRUE(result);
  EXPECT_THAT(result->body, HasSubstr("stops work after 0.05 seconds"));
}

TEST(Offers, AStudyIsCutToOnePoint) {
  const Offer offer = builtin_offer("ghana-sweep");
  EXPECT_THAT(offer.left_out, testing::ElementsAre("sweep"));
  EXPECT_THAT(offer.changed({}).to_toml(), Not(HasSubstr("sweep")));
}

TEST(Offers, ANetworkSampleReachesTheYearOfSeeding) {
  EXPECT_EQ(*builtin_offer("ghana").network_sample({}).find("years"), Value(10));
  EXPECT_EQ(*builtin_offer("ghana").network_sample({{"hiv.seed_year", "25"}}).find("years"),
            Value(30));
}

TEST(Offers, AValueByGroupHasAControlForEachGroup) {
  const Value changed = builtin_offer("ghana").changed({{"network.main.concurrency.male", "0.2"}});
  EXPECT_EQ(*changed.find("network.main.concurrency.male"), Value(0.2));
  EXPECT_EQ(*changed.find("network.main.concurrency.female"), Value(0.028));
}

TEST(Offers, NoChangeBringsInTextOtherThanAChoiceOrAQuantity) {
  const Offer offer = builtin_offer("ghana");
  EXPECT_TRUE(rc::check([&](const std::string& text) {
    const Control control =
        offer.controls[*rc::gen::inRange<std::size_t>(0, offer.controls.size())];
    try {
      const Value value = *offer.changed({{control.info.key, text}}).find(control.info.key);
      RC_ASSERT((value.quantity() || value.flag() || !control.info.choices.empty()));
    } catch (const InputError&) {
      RC_SUCCEED("refused");
    }
  }));
}

}  // namespace
}  // namespace epitie::server
