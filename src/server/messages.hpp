#pragma once

#include <string>
#include <vector>

#include "server/offer.hpp"
#include "study/options.hpp"

/// What the explorer's page and its server say to each other, as JSON (web/src/explorer/api.ts).
namespace epitie::server {

struct RunRequest {
  std::string scenario;
  Changes changes;
};

/// Throws InputError unless the body is `{"scenario": NAME, "set": {KEY: TEXT, ...}}`.
RunRequest parse_request(const std::string& body);

/// Every scenario with its controls.
std::string offers_message(const std::vector<Offer>& offers);
/// `{"type": type, "text": text}`. This and the following are each one line.
std::string text_message(const std::string& type, const std::string& text);
/// The first replicate also says what its numbers are.
std::string run_message(const study::FinishedRun& finished, std::size_t total);
std::string results_message(const Results& results);

}  // namespace epitie::server
