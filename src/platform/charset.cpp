#include "platform/charset.hpp"

#include <iconv.h>

#include <array>
#include <cerrno>
#include <cstdint>
#include <memory>

#include "core/error.hpp"

namespace epitie {

Converted convert_to_utf8(std::string_view bytes, const std::string& encoding) {
  iconv_t opened = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(opened) == -1) {
    throw InputError("unknown encoding \"{}\"; give one such as utf-8 or windows-1252", encoding);
  }
  const std::unique_ptr<void, int (*)(iconv_t)> converter(opened, iconv_close);
  Converted result;
  char* in = const_cast<char*>(bytes.data());
  std::size_t in_left = bytes.size();
  std::array<char, 1 << 12> block{};
  while (in_left > 0 && result.whole) {
    char* out = block.data();
    std::size_t out_left = block.size();
    const std::size_t status = iconv(converter.get(), &in, &in_left, &out, &out_left);
    result.whole = status != static_cast<std::size_t>(-1) || errno == E2BIG;
    result.text.append(block.data(), out);
  }
  return result;
}

}  // namespace epitie
