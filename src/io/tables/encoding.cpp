#include "io/tables/encoding.hpp"

#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>

#include "core/error.hpp"
#include "core/text.hpp"
#include "platform/charset.hpp"

namespace epitie::tables {
namespace {

using namespace std::string_view_literals;

/// The encoding that a byte-order mark names, or that the zero bytes of UTF-16 give away.
std::string marked_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xEF\xBB\xBF")) return "UTF-8";
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
  const std::string_view start = bytes.substr(0, 400);
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < start.size(); ++i) zeros[i % 2] += start[i] == '\0' ? 1 : 0;
  if (zeros[1] > start.size() / 4 && zeros[0] == 0) return "UTF-16LE";
  if (zeros[0] > start.size() / 4 && zeros[1] == 0) return "UTF-16BE";
  return "";
}

std::string decode_as(std::string_view bytes, const std::string& encoding, const Request& request) {
  Converted converted = convert_to_utf8(bytes, encoding);
  if (!converted.whole) {
    throw InputError("{}, line {}: the text is not {}; save it as UTF-8, or give its --encoding",
                     request.name,
                     1 + std::count(converted.text.begin(), converted.text.end(), '\n'), encoding);
  }
  return std::move(converted.text);
}

void refuse_binary(std::string_view text, const Request& request) {
  const std::size_t zero = text.find('\0');
  if (zero == std::string_view::npos) return;
  throw InputError(
      "{}, line {}: a zero byte, so this is not text; give CSV, TSV, .xlsx, Stata, SPSS or SAS",
      request.name, 1 + std::count(text.begin(), text.begin() + zero, '\n'));
}

bool is_utf8(std::string_view bytes) {
  if (is_ascii(bytes)) return true;
  for (std::size_t at = 0; at < bytes.size();) {
    utf8proc_int32_t letter = 0;
    const utf8proc_ssize_t size =
        (bytes[at] & 0x80) == 0
            ? 1
            : utf8proc_iterate(reinterpret_cast<const utf8proc_uint8_t*>(bytes.data() + at),
                               static_cast<utf8proc_ssize_t>(bytes.size() - at), &letter);
    if (size <= 0) return false;
    at += size;
  }
  return true;
}

/// A byte that the encoding lacks becomes U+FFFD.
std::string decode_leniently(std::string_view bytes, const std::string& encoding) {
  std::string text;
  Converted converted = convert_to_utf8(bytes, encoding);
  if (converted.whole) return std::move(converted.text);
  if (encoding != "windows-1252") return converted.text + "\uFFFD";
  for (const char& byte : bytes) {
    converted = is_ascii({&byte, 1}) ? Converted{{byte}} : convert_to_utf8({&byte, 1}, encoding);
    text += converted.whole ? converted.text : "\uFFFD";
  }
  return text;
}

/// Whether the caller will show or heed the column's value labels.
bool labels_matter(const Column& column, const Request& request) {
  return request.required.has(column.name) || listed(request.options.as_labels, column.name);
}

}  // namespace

bool is_ascii(std::string_view bytes) {
  std::uint64_t seen = 0;
  for (; bytes.size() >= sizeof seen; bytes.remove_prefix(sizeof seen)) {
    std::uint64_t eight = 0;
    std::memcpy(&eight, bytes.data(), sizeof eight);
    seen |= eight;
  }
  for (const char byte : bytes) seen |= static_cast<unsigned char>(byte);
  return (seen & 0x8080'8080'8080'8080) == 0;
}

void warn_of_code_page(std::string_view example, const Request& request) {
  request.warn(
      fmt::format("not UTF-8, so read as windows-1252; if \"{}\" looks wrong, give its --encoding",
                  shortened(example)));
}

Decoded decode(std::string_view bytes, const Request& request) {
  std::string encoding = marked_encoding(bytes);
  const std::string& given = request.options.encoding;
  if (!encoding.empty() && !given.empty() && !lower(given).starts_with("utf")) {
    request.warn(fmt::format("it is marked as {}, so the encoding {} is unused", encoding, given));
  }
  // The option may be meant for another of the command's files. A western code page is next to
  // never valid UTF-8 by chance.
  const std::string name = lower(given);
  const bool is_western =
      name.find("125") != name.npos || name.find("8859") != name.npos || name.starts_with("latin");
  if (encoding.empty() && is_western && !is_ascii(bytes) && is_utf8(bytes)) {
    request.warn(fmt::format("it is valid UTF-8, so the encoding {} is unused", given));
    encoding = "UTF-8";
  }
  if (encoding.empty()) encoding = given;
  Decoded decoded;
  if (!encoding.empty()) {
    decoded.text = decode_as(bytes, encoding, request);
  } else if (is_utf8(bytes)) {
    decoded.text = bytes;
  } else {
    refuse_binary(bytes, request);
    decoded = {decode_as(bytes, "windows-1252", request), true};
  }
  refuse_binary(decoded.text, request);
  while (decoded.text.starts_with("\xEF\xBB\xBF")) decoded.text.erase(0, 3);
  // DOS programs end a file with Ctrl-Z.
  if (decoded.text.ends_with('\x1A')) decoded.text.pop_back();
  return decoded;
}

void decode_cells(Table& table, const Request& request) {
  const bool stated = !request.options.encoding.empty();
  const std::string encoding = stated ? request.options.encoding : "windows-1252";
  std::string example;
  for (Column& column : table.columns) {
    for (auto& [code, label] : column.labels) {
      if (is_ascii(label) || (!stated && is_utf8(label))) continue;
      label = decode_leniently(label, encoding);
      if (example.empty() && labels_matter(column, request)) example = label;
    }
    if (!stated && std::ranges::all_of(column.texts, is_utf8)) continue;
    for (std::size_t row = 0; row < column.texts.size(); ++row) {
      if (is_ascii(column.texts[row])) continue;
      Converted converted = convert_to_utf8(column.texts[row], encoding);
      if (!converted.whole) {
        throw InputError("{}: the text in column \"{}\" is not {}; give its --encoding",
                         table.where(row), column.name, encoding);
      }
      column.texts[row] = std::move(converted.text);
      if (example.empty()) example = column.texts[row];
    }
  }
  if (!stated && !example.empty()) warn_of_code_page(example, request);
}

bool mend_text(std::string& text, const std::string& encoding) {
  if (encoding.empty() ? is_utf8(text) : is_ascii(text)) return false;
  text = decode_leniently(text, encoding.empty() ? "windows-1252" : encoding);
  return encoding.empty();
}

void mend_cells(Table& table, const std::string& encoding, const Request& request) {
  std::string example;
  for (Column& column : table.columns) {
    if (mend_text(column.name, "") && example.empty()) example = column.name;
    for (auto& [code, label] : column.labels) {
      if (mend_text(label, encoding) && example.empty() && labels_matter(column, request)) {
        example = label;
      }
    }
    for (std::string& text : column.texts) {
      if (mend_text(text, encoding) && example.empty()) example = text;
    }
  }
  if (!example.empty()) warn_of_code_page(example, request);
}

void report_assumed_encoding(const Table& table, const Request& request) {
  for (const Column& column : table.columns) {
    const auto cell = std::find_if_not(column.texts.begin(), column.texts.end(), is_ascii);
    if (is_ascii(column.name) && cell == column.texts.end()) continue;
    const std::string& example = is_ascii(column.name) ? *cell : column.name;
    if (request.options.warnings == nullptr) {
      throw InputError("{} is not UTF-8, so \"{}\" may be misread; save it as UTF-8", request.name,
                       example);
    }
    warn_of_code_page(example, request);
    return;
  }
}

}  // namespace epitie::tables
