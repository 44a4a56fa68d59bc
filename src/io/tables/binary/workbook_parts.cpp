// The packaging of an .xlsx file is that of ECMA-376, part 2.

#include "io/tables/binary/workbook_parts.hpp"

#include <algorithm>
#include <filesystem>

#include "core/error.hpp"

namespace epitie::tables {
namespace {

constexpr unsigned xml_options =
    pugi::parse_default | pugi::parse_ws_pcdata_single | pugi::parse_embed_pcdata;

/// Takes whole items out of a growing text, which stays a document of its own.
class ItemCutter {
 public:
  ItemCutter(std::string_view list, std::string_view item,
             const std::function<void(pugi::xml_node)>& visit)
      : list_(list), item_(item), visit_(visit) {}

  void cut_from(std::string& text) {
    if (text.size() < next_try_) return;
    // Waiting for twice as much keeps the time linear, whatever stops the cut.
    next_try_ = 2 * text.size();
    if (closing_.empty() && !find_list(text)) return;
    const std::size_t last = text.rfind(closing_);
    if (last == std::string::npos || last < start_) return;
    const std::size_t size = last + closing_.size() - start_;
    if (!items_.load_buffer(text.data() + start_, size, xml_options, pugi::encoding_utf8)) return;
    for (const pugi::xml_node item : items_) {
      if (local_name(item.name()) == item_) visit_(item);
    }
    text.erase(start_, size);
    next_try_ = text.size() + std::max(text.size(), batch_bytes);
  }

 private:
  static constexpr std::size_t batch_bytes = 1 << 16;

  bool find_list(std::string_view text) {
    for (std::size_t at = text.find('<'); at != text.npos; at = text.find('<', at + 1)) {
      const std::size_t end = text.find_first_of("<> \t\r\n", at + 1);
      if (end == text.npos) return false;
      const std::string_view name = text.substr(at + 1, end - at - 1);
      const std::string_view prefix = name.substr(0, name.find(':') + 1);
      if (name.substr(prefix.size()) != list_) continue;
      start_ = text.find('>', end) + 1;
      if (start_ > 0) closing_ = fmt::format("</{}{}>", prefix, item_);
      return start_ > 0;
    }
    return false;
  }

  std::string_view list_;
  std::string_view item_;
  const std::function<void(pugi::xml_node)>& visit_;
  std::string closing_;
  std::size_t start_ = 0;
  std::size_t next_try_ = batch_bytes;
  pugi::xml_document items_;
};

}  // namespace

pugi::xml_node element(pugi::xml_node parent, std::string_view name) {
  return parent.find_child([&](pugi::xml_node child) { return local_name(child.name()) == name; });
}

Part::Part(const Archive& archive, const std::string& member, const Request& request) {
  if (!archive.has(member)) return;
  text_ = archive.read(member);
  parse(member, request);
}

Part::Part(const Archive& archive, const std::string& member, std::string_view list,
           std::string_view item, const std::function<void(pugi::xml_node)>& visit,
           const Request& request) {
  if (!archive.has(member)) return;
  ItemCutter cutter(list, item, visit);
  archive.stream(member, [&](std::string_view block) {
    text_ += block;
    cutter.cut_from(text_);
  });
  parse(member, request);
  const pugi::xml_node inner = element(root(), list);
  for (const pugi::xml_node rest : inner.empty() ? root() : inner) {
    if (local_name(rest.name()) == item) visit(rest);
  }
}

void Part::parse(const std::string& member, const Request& request) {
  if (!document_.load_buffer_inplace(text_.data(), text_.size(), xml_options)) {
    throw InputError("{} is a damaged workbook: {} is not XML", request.name, member);
  }
}

std::vector<PartLink> links_of(const Archive& archive, const std::string& member,
                               const Request& request) {
  const std::string folder = member.substr(0, member.rfind('/') + 1);
  const Part part(archive, fmt::format("{}_rels/{}.rels", folder, member.substr(folder.size())),
                  request);
  std::vector<PartLink> links;
  for (const pugi::xml_node link : part.root()) {
    const std::string type = link.attribute("Type").value();
    std::string target = link.attribute("Target").value();
    std::ranges::replace(target, '\\', '/');
    const std::filesystem::path path = target.starts_with('/') ? target.substr(1) : folder + target;
    links.push_back({link.attribute("Id").value(), type.substr(type.rfind('/') + 1),
                     path.lexically_normal().generic_string()});
  }
  return links;
}

}  // namespace epitie::tables
