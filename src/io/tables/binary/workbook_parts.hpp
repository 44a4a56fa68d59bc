#pragma once

#include <functional>
#include <pugixml.hpp>

#include "io/tables/binary/archive.hpp"

namespace epitie::tables {

/// Some writers put a namespace prefix on every name.
inline std::string_view local_name(const char* full) {
  const char* start = full;
  for (; *full != '\0'; ++full) {
    if (*full == ':') start = full + 1;
  }
  return {start, static_cast<std::size_t>(full - start)};
}

pugi::xml_node element(pugi::xml_node parent, std::string_view name);

/// The elements `item` of the element `list`, and what to do with each.
struct PartItems {
  std::string_view list;
  std::string_view item;
  std::function<void(pugi::xml_node)> visit;
  /// If given, it may deal with whole items at the front of their text, and remove them.
  std::function<void(std::string_view&)> take_plain;
};

/// One XML file of a workbook; empty if it is absent.
class Part {
 public:
  Part(const Archive& archive, const std::string& member, const Request& request);
  /// Holds only a few items at a time: a whole sheet would take ten times its size. `root` then has
  /// what stands around the list.
  Part(const Archive& archive, const std::string& member, const PartItems& items,
       const Request& request);

  pugi::xml_node root() const { return document_.document_element(); }

 private:
  void parse(const std::string& member, const Request& request);

  std::string text_;
  pugi::xml_document document_;
};

/// What one part points to.
struct PartLink {
  std::string id;
  std::string kind;  ///< such as "worksheet" or "sharedStrings"
  std::string member;
};

/// The links of a part, or with no `member`, of the archive itself.
std::vector<PartLink> links_of(const Archive& archive, const std::string& member,
                               const Request& request);

}  // namespace epitie::tables
