#include "scan/output/tables.hpp"

#include <array>

namespace epitie::scan {
namespace {

using Row = std::vector<Cell>;

double ratio_of(double part, double whole) { return whole > 0 ? part / whole : missing; }

std::string kind_of(const Cluster& cluster) { return cluster.high ? "high" : "low"; }

double expected_in(double people, Tally all) { return ratio_of(people * all.cases, all.people); }

/// Inside against outside.
double relative_risk(Tally inside, Tally all) {
  return ratio_of(ratio_of(inside.cases, inside.people),
                  ratio_of(all.cases - inside.cases, all.people - inside.people));
}

/// A table whose rows are at places. On a plane, `lat` and `lon` are empty and `x` and `y` follow.
class PlacedTable {
 public:
  PlacedTable(const Places& places, std::vector<std::string> names) : on_plane_(places.on_plane) {
    if (on_plane_) names.insert(names.end(), {"x", "y"});
    table = Table(names);
  }

  double lat(const Place& place) const { return on_plane_ ? missing : place.y; }
  double lon(const Place& place) const { return on_plane_ ? missing : place.x; }

  void add(const Place& place, Row row) {
    if (on_plane_) row.insert(row.end(), {place.x, place.y});
    table.add_row(std::move(row));
  }

  Table table;

 private:
  bool on_plane_;
};

}  // namespace

Tally total_of(const Places& places) {
  Tally all;
  for (const Place& place : places.all) {
    all.people += place.people;
    all.cases += place.cases;
  }
  return all;
}

Table cluster_table(const Places& places, const std::vector<Cluster>& clusters) {
  const Tally all = total_of(places);
  PlacedTable out(places, {"cluster", "kind", "centre", "lat", "lon", "radius_km", "locations",
                           "tested", "positive", "expected", "relative_risk", "llr", "p"});
  double number = 0;
  for (const Cluster& cluster : clusters) {
    const Place& centre = places.all[cluster.members.front()];
    out.add(centre, {++number, kind_of(cluster), centre.id, out.lat(centre), out.lon(centre),
                     cluster.radius_km, static_cast<double>(cluster.members.size()), cluster.people,
                     cluster.cases, expected_in(cluster.people, all),
                     relative_risk({cluster.people, cluster.cases}, all), cluster.llr, cluster.p});
  }
  return out.table;
}

Table member_table(const Places& places, const std::vector<Cluster>& clusters) {
  PlacedTable out(places, {"cluster", "id", "lat", "lon", "tested", "positive"});
  double number = 0;
  for (const Cluster& cluster : clusters) {
    ++number;
    for (const std::size_t member : cluster.members) {
      const Place& place = places.all[member];
      out.add(place, {number, place.id, out.lat(place), out.lon(place), place.people, place.cases});
    }
  }
  return out.table;
}

Table place_table(const Places& places, const std::vector<Cluster>& clusters, double alpha) {
  std::vector<double> number(places.all.size(), missing);
  std::vector<std::string> area(places.all.size(), "elsewhere");
  for (std::size_t i = 0; i < clusters.size(); ++i) {
    for (const std::size_t member : clusters[i].members) {
      number[member] = static_cast<double>(i + 1);
      if (clusters[i].p <= alpha) area[member] = kind_of(clusters[i]);
    }
  }
  const Tally all = total_of(places);
  PlacedTable out(places, {"id", "lat", "lon", "tested", "positive", "expected", "prevalence",
                           "cluster", "area"});
  for (std::size_t i = 0; i < places.all.size(); ++i) {
    const Place& place = places.all[i];
    out.add(place, {place.id, out.lat(place), out.lon(place), place.people, place.cases,
                    expected_in(place.people, all), ratio_of(place.cases, place.people), number[i],
                    area[i]});
  }
  return out.table;
}

Table summary_table(const Places& places, const std::vector<Cluster>& clusters, double alpha) {
  struct Area {
    std::string name;
    double clusters = 0;
    double locations = 0;
    Tally tally;
  };
  std::array<Area, 4> areas{{{"high"}, {"low"}, {"elsewhere"}, {"all"}}};
  auto& [high, low, elsewhere, all] = areas;
  std::vector<Area*> area_of(places.all.size(), &elsewhere);
  for (const Cluster& cluster : clusters) {
    if (!(cluster.p <= alpha)) continue;
    Area& area = cluster.high ? high : low;
    ++area.clusters;
    ++all.clusters;
    for (const std::size_t member : cluster.members) area_of[member] = &area;
  }
  for (std::size_t i = 0; i < places.all.size(); ++i) {
    for (Area* area : {area_of[i], &all}) {
      ++area->locations;
      area->tally.people += places.all[i].people;
      area->tally.cases += places.all[i].cases;
    }
  }
  Table table({"area", "clusters", "locations", "tested", "positive", "prevalence",
               "share_of_people", "share_of_infections"});
  for (const auto& [name, count, locations, tally] : areas) {
    table.add_row({name, count, locations, tally.people, tally.cases,
                   ratio_of(tally.cases, tally.people), ratio_of(tally.people, all.tally.people),
                   ratio_of(tally.cases, all.tally.cases)});
  }
  return table;
}

Table null_table(const std::vector<double>& null_llr) {
  Table table({"replicate", "llr"});
  for (const double llr : null_llr) table.add_row({static_cast<double>(table.rows() + 1), llr});
  return table;
}

}  // namespace epitie::scan
