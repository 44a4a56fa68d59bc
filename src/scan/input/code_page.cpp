#include "scan/input/code_page.hpp"

#include <algorithm>
#include <cctype>
#include <map>

#include "core/error.hpp"
#include "core/text.hpp"
#include "io/tables/encoding.hpp"
#include "platform/charset.hpp"

namespace epitie::scan {
namespace {

/// iconv's name for a code page that Windows numbers.
std::string numbered_code_page(int number) {
  static const std::map<int, std::string> named{
      {936, "GB18030"},        {10000, "MACINTOSH"},
      {10007, "MAC-CYRILLIC"}, {10029, "MAC-CENTRALEUROPE"},
      {20866, "KOI8-R"},       {20932, "EUC-JP"},
      {20936, "GB18030"},      {21866, "KOI8-U"},
      {51932, "EUC-JP"},       {51949, "CP949"},
      {54936, "GB18030"},      {65001, "UTF-8"}};
  if (const auto found = named.find(number); found != named.end()) return found->second;
  if (number > 28590 && number <= 28606) return fmt::format("ISO-8859-{}", number - 28590);
  return fmt::format("CP{}", number);
}

/// Empty if the byte names none. Many programs write 0x57, "the system's", whatever the text.
std::string language_code_page(int language) {
  static const std::map<int, std::vector<int>> languages{
      {437, {0x01, 0x09, 0x0B, 0x0D, 0x0F, 0x11, 0x15, 0x18, 0x19, 0x1B}},
      {737, {0x6A, 0x86}},
      {850, {0x02, 0x0A, 0x0E, 0x10, 0x12, 0x14, 0x16, 0x1A, 0x1D, 0x25, 0x37}},
      {852, {0x1F, 0x22, 0x23, 0x40, 0x64, 0x87}},
      {857, {0x6B, 0x88}},
      {860, {0x24}},
      {861, {0x67}},
      {863, {0x1C, 0x6C}},
      {865, {0x08, 0x17, 0x66}},
      {866, {0x26, 0x65}},
      {874, {0x50, 0x7C}},
      {932, {0x13, 0x7B}},
      {936, {0x4D, 0x7A}},
      {949, {0x4E, 0x79}},
      {950, {0x4F, 0x78}},
      {1250, {0xC8}},
      {1251, {0xC9}},
      {1252, {0x03, 0x58, 0x59}},
      {1253, {0xCB}},
      {1254, {0xCA}},
      {1255, {0x7D}},
      {1256, {0x7E}},
      {1257, {0xCC}},
      {10000, {0x04}},
      {10007, {0x96}},
      {10029, {0x97}}};
  for (const auto& [page, bytes] : languages) {
    if (std::ranges::count(bytes, language) > 0) return numbered_code_page(page);
  }
  return "";
}

/// From such as "UTF-8", "GB2312", "936", "ANSI 1251", "88591" or "LDID/201". Empty if the file
/// names no code page, as "System" does.
std::string stated_code_page(std::string_view cpg) {
  if (cpg.starts_with("\xEF\xBB\xBF")) cpg.remove_prefix(3);
  std::string word = lower(cpg);
  std::erase_if(word, [](unsigned char letter) { return std::isalnum(letter) == 0; });
  // Files that name a national standard often use Windows's additions to it.
  static const std::map<std::string, std::string> named{
      {"", ""},           {"system", ""},        {"ansi", ""},       {"oem", ""},
      {"utf8", "UTF-8"},  {"gb2312", "GB18030"}, {"gbk", "GB18030"}, {"big5", "CP950"},
      {"sjis", "CP932"},  {"shiftjis", "CP932"}, {"euckr", "CP949"}, {"koi8r", "KOI8-R"},
      {"koi8u", "KOI8-U"}};
  if (const auto found = named.find(word); found != named.end()) return found->second;
  const std::size_t first_digit = std::min(word.find_first_of("0123456789"), word.size());
  const std::string prefix = word.substr(0, first_digit);
  const std::string digits = word.substr(first_digit);
  if (!digits.empty() && digits.size() <= 6 &&
      digits.find_first_not_of("0123456789") == std::string::npos) {
    if (digits.starts_with("8859")) return "ISO-8859-" + digits.substr(4);
    if (prefix == "ldid") return language_code_page(std::stoi(digits));
    if (digits.size() >= 3 && prefix != "gb" && prefix != "tis") {
      return numbered_code_page(std::stoi(digits));
    }
  }
  return std::string(trim(cpg));
}

/// A text that is not plain ASCII.
struct StoredText {
  std::string* bytes;
  bool fills_field;  ///< a writer cuts a text at its field's width, even within a letter
};

std::vector<StoredText> texts_to_decode(Table& table, const std::vector<std::size_t>& widths) {
  constexpr std::size_t name_width = 10;
  std::vector<StoredText> found;
  const auto add = [&](std::string& text, std::size_t width) {
    if (!tables::is_ascii(text)) found.push_back({&text, text.size() >= width});
  };
  for (std::size_t field = 0; field < table.columns.size(); ++field) {
    add(table.columns[field].name, name_width);
    for (std::string& text : table.columns[field].texts) add(text, widths[field]);
  }
  return found;
}

/// Changes every text or none.
bool convert_all(const std::vector<StoredText>& texts, const std::string& encoding,
                 bool allow_cuts) {
  std::vector<std::string> results;
  try {
    for (const StoredText& text : texts) {
      const std::string_view bytes = *text.bytes;
      const std::size_t most_cut =
          allow_cuts && text.fills_field ? std::min<std::size_t>(3, bytes.size() - 1) : 0;
      Converted converted{.whole = false};
      for (std::size_t cut = 0; !converted.whole && cut <= most_cut; ++cut) {
        converted = convert_to_utf8(bytes.substr(0, bytes.size() - cut), encoding);
      }
      if (!converted.whole) return false;
      results.push_back(std::move(converted.text));
    }
  } catch (const InputError&) {
    return false;  // the system lacks that encoding
  }
  for (std::size_t i = 0; i < texts.size(); ++i) *texts[i].bytes = std::move(results[i]);
  return true;
}

}  // namespace

void decode_attributes(Table& table, const StatedText& stated, const tables::Request& request) {
  const std::vector<StoredText> texts = texts_to_decode(table, stated.widths);
  if (texts.empty()) return;
  std::string encoding = request.options.encoding;
  if (encoding.empty()) encoding = stated_code_page(stated.cpg);
  if (encoding.empty()) {
    // A program that writes UTF-8 may leave the language byte as it was.
    if (convert_all(texts, "UTF-8", false)) return;
    encoding = language_code_page(stated.language);
  }
  if (!encoding.empty()) {
    if (convert_all(texts, encoding, true)) return;
    if (request.options.encoding.empty()) {
      request.warn(fmt::format("its text cannot be read as \"{}\", the code page that it names",
                               shortened(encoding, 30)));
    }
  }
  for (Column& column : table.columns) {
    if (convert_to_utf8(column.name, "UTF-8").whole) continue;
    column.name = convert_to_utf8(column.name, "windows-1252").text;
  }
  tables::decode_cells(table, request);
}

}  // namespace epitie::scan
