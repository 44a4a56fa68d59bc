// The packaging of an .xlsx file is that of ECMA-376, part 2.

#include "io/tables/binary/workbook_parts.hpp"

#include <algorithm>
#include <filesystem>

#include "core/error.hpp"

namespace epitie::tables {
namespace {

constexpr unsigned xml_options =
    pugi::parse_default | pugi::parse_ws_pcdata_single | pugi::parse_embed_pcdata;

void visit_items(pugi::xml_node list, const PartItems& items) {
  for (const pugi::xml_node item : list) {
    if (local_name(item.name()) == items.item) items.visit(item);
  }
}

/// Takes whole items out of a growing text, which stays a document of its own.
class ItemCutter {
 public:
  explicit ItemCutter(const PartItems& items) : items_(items) {}

  void cut_from(std::string& text) {
    if (text.size() < next_try_) return;
    // Waiting for twice as much keeps the time linear, whatever stops the cut.
    next_try_ = 2 * text.size();
    if (closing_.empty() && !find_list(text)) return;
    // A row may be longer than a batch, and `rfind` is slow to cross it.
    const auto first = text.rend() - static_cast<std::ptrdiff_t>(start_);
    const auto last =
        std::search(text.rbegin(), first,
                    std::boyer_moore_horspool_searcher(closing_.rbegin(), closing_.rend()));
    if (last == first) return;
    const auto size = static_cast<std::size_t>(first - last);
    std::string_view rest(text.data() + start_, size);
    if (items_.take_plain) items_.take_plain(rest);
    if (!rest.empty()) {
      if (!batch_.load_buffer(rest.data(), rest.size(), xml_options, pugi::encoding_utf8)) {
        text.erase(start_, size - rest.size());
        return;
      }
      visit_items(batch_, items_);
    }
    text.erase(start_, size);
    next_try_ = text.size() + std::max(text.size(), batch_bytes);
  }

 private:
  static constexpr std::size_t batch_bytes = 1 << 17;

  bool find_list(std::string_view text) {
    for (std::size_t at = text.find('<'); at != text.npos; at = text.find('<', at + 1)) {
      const std::size_t end = text.find_first_of("<> \t\r\n", at + 1);
      if (end == text.npos) return false;
      const std::string_view name = text.substr(at + 1, end - at - 1);
      const std::string_view prefix = name.substr(0, name.find(':') + 1);
      if (name.substr(prefix.size()) != items_.list) continue;
      start_ = text.find('>', end) + 1;
      if (start_ > 0) closing_ = fmt::format("</{}{}>", prefix, items_.item);
      return start_ > 0;
    }
    return false;
  }

  const PartItems& items_;
  std::string closing_;
  std::size_t start_ = 0;
  std::size_t next_try_ = batch_bytes;
  pugi::xml_document batch_;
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

Part::Part(const Archive& archive, const std::string& member, const PartItems& items,
           const Request& request) {
  if (!archive.has(member)) return;
  ItemCutter cutter(items);
  archive.stream(member, [&](std::string_view block) {
    text_ += block;
    cutter.cut_from(text_);
  });
  parse(member, request);
  const pugi::xml_node inner = element(root(), items.list);
  visit_items(inner.empty() ? root() : inner, items);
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
