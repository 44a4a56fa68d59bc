#include "server/messages.hpp"

#include <array>
#include <nlohmann/json.hpp>

#include "core/outcome_names.hpp"
#include "core/version.hpp"
#include "report/report.hpp"

namespace epitie::server {
namespace {

using Json = nlohmann::json;

constexpr int message_format = 1;

std::string json_line(const Json& message) {
  return message.dump(-1, ' ', false, Json::error_handler_t::replace) + "\n";
}

/// Quantities are in the unit in which the scenario wrote them, and so is their range.
Json control_json(const Control& control) {
  constexpr std::array types{"number", "whole", "duration", "rate", "flag", "choice"};
  const ParameterInfo& info = control.info;
  Quantity one = parse_quantity(info.type == ParameterType::duration ? "1 years"
                                : info.type == ParameterType::rate   ? "1 / year"
                                                                     : "1")
                     .value_or(Quantity{});
  Json value;
  if (control.value && control.value->flag()) {
    value = *control.value->flag();
  } else if (control.value && control.value->text() && info.type == ParameterType::choice) {
    value = *control.value->text();
  } else if (const auto quantity = control.value ? control.value->quantity() : std::nullopt) {
    value = quantity->amount;
    one = *quantity;
    one.amount = 1;
  }
  return {{"key", info.key},
          {"type", types.at(static_cast<std::size_t>(info.type))},
          {"value", value},
          {"suffix", one.unit},
          {"unit", info.unit},
          {"low", info.range.low / one.standard()},
          {"high", info.range.high / one.standard()},
          {"aboveLow", info.range.above_low},
          {"belowHigh", info.range.below_high},
          {"choices", info.choices},
          {"help", info.help},
          {"source", info.source},
          {"primary", info.primary}};
}

Json outcomes_json(const std::vector<Outcome>& outcomes) {
  Json list = Json::array();
  for (const Outcome& outcome : outcomes) {
    list.push_back({{"outcome", outcome.name},
                    {"scale", scale_name(outcome.scale)},
                    {"headline", outcome.headline ? 1 : 0},
                    {"help", outcome.help}});
  }
  return list;
}

}  // namespace

RunRequest parse_request(const std::string& body) {
  try {
    const Json request = Json::parse(body);
    return {request.at("scenario").get<std::string>(),
            request.contains("set") ? request.at("set").get<Changes>() : Changes{}};
  } catch (const Json::exception&) {
    throw InputError("a request should be JSON such as {}",
                     R"({"scenario": "ghana", "set": {"art.coverage": "0.5"}})");
  }
}

std::string offers_message(const std::vector<Offer>& offers) {
  Json scenarios = Json::array();
  for (const Offer& offer : offers) {
    Json controls = Json::array();
    for (const Control& control : offer.controls) controls.push_back(control_json(control));
    scenarios.push_back({{"name", offer.name},
                         {"title", offer.title},
                         {"model", offer.model.name},
                         {"summary", offer.model.summary},
                         {"hasNetwork", static_cast<bool>(offer.model.read_diagnosis)},
                         {"leftOut", offer.left_out},
                         {"controls", std::move(controls)}});
  }
  return json_line({{"format", message_format},
                    {"version", std::string(version())},
                    {"scenarios", std::move(scenarios)}});
}

std::string text_message(const std::string& type, const std::string& text) {
  return json_line({{"type", type}, {"text", text}});
}

std::string run_message(const study::FinishedRun& finished, std::size_t total) {
  Json message{
      {"type", "run"}, {"outcomes", finished.run.outcomes}, {"series", finished.run.series}};
  if (finished.replicate == 1) {
    message["layout"] = {{"runs", total},
                         {"outcomes", outcomes_json(finished.setup.outcomes())},
                         {"series", outcomes_json(finished.setup.series_outcomes())},
                         {"years", finished.setup.series_years()}};
  }
  return json_line(message);
}

std::string results_message(const Results& results) {
  return R"({"type":"results","results":)" + report::to_json(results) + "}\n";
}

}  // namespace epitie::server
