#include "io/tables/binary/gzip.hpp"

#include <zlib.h>

#include <algorithm>
#include <array>
#include <memory>
#include <new>

#include "core/error.hpp"

namespace epitie::tables {

std::string gunzipped(std::string_view bytes, const Request& request) {
  z_stream stream{};
  constexpr int gzip_window = 16 + MAX_WBITS;
  if (inflateInit2(&stream, gzip_window) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> owner(&stream, inflateEnd);
  std::string text;
  std::array<char, 1 << 16> block{};
  while (true) {
    const auto offered = static_cast<uInt>(std::min<std::size_t>(bytes.size(), 1 << 30));
    stream.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(bytes.data()));
    stream.avail_in = offered;
    stream.next_out = reinterpret_cast<Bytef*>(block.data());
    stream.avail_out = block.size();
    const int status = inflate(&stream, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END) {
      throw InputError("{} is a gzip file that is {}; download or copy it again", request.name,
                       status == Z_BUF_ERROR ? "cut short" : "damaged");
    }
    bytes.remove_prefix(offered - stream.avail_in);
    const std::size_t count = block.size() - stream.avail_out;
    if (text.size() + count > request.options.limits.bytes) {
      throw InputError("{} is over the limit of {} bytes once unpacked", request.name,
                       request.options.limits.bytes);
    }
    text.append(block.data(), count);
    if (status == Z_OK) continue;
    // Zeros may pad the file to a whole block.
    if (bytes.find_first_not_of('\0') == std::string_view::npos) return text;
    inflateReset(&stream);
  }
}

}  // namespace epitie::tables
