#include "io/tables/binary/archive.hpp"

#include <zip.h>

#include <array>

#include "core/error.hpp"

namespace epitie::tables {

Archive::Archive(std::string_view bytes, const Request& request)
    : request_(request), zip_(nullptr, zip_discard) {
  zip_source_t* source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
  if (source != nullptr) zip_.reset(zip_open_from_source(source, ZIP_RDONLY, nullptr));
  if (zip_) return;
  zip_source_free(source);
  throw InputError("{} is a damaged or incomplete zip or .xlsx file", request.name);
}

std::vector<std::string> Archive::names() const {
  std::vector<std::string> found;
  for (zip_int64_t i = 0; i < zip_get_num_entries(zip_.get(), 0); ++i) {
    if (const char* name = zip_get_name(zip_.get(), i, 0)) found.emplace_back(name);
  }
  return found;
}

bool Archive::has(const std::string& member) const {
  return zip_name_locate(zip_.get(), member.c_str(), ZIP_FL_NOCASE) >= 0;
}

std::string Archive::read(const std::string& member) const {
  std::string bytes;
  stream(member, [&](std::string_view block) { bytes += block; });
  return bytes;
}

void Archive::stream(const std::string& member,
                     const std::function<void(std::string_view)>& take) const {
  const auto unreadable = [&](std::string_view why) {
    return InputError("cannot unpack {} from {}: {}", member, request_.name, why);
  };
  zip_stat_t stated{};
  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(
      zip_fopen(zip_.get(), member.c_str(), ZIP_FL_NOCASE), zip_fclose);
  if (!file || zip_stat(zip_.get(), member.c_str(), ZIP_FL_NOCASE, &stated) != 0) {
    throw unreadable(zip_strerror(zip_.get()));
  }
  if (stated.size > request_.options.limits.bytes) {
    throw InputError("{} is over the limit of {} bytes once unpacked", request_.name,
                     request_.options.limits.bytes);
  }
  zip_uint64_t unpacked = 0;
  std::array<char, 1 << 16> block{};
  while (const zip_int64_t count = zip_fread(file.get(), block.data(), block.size())) {
    if (count < 0) throw unreadable(zip_file_strerror(file.get()));
    unpacked += count;
    if (unpacked > stated.size) throw unreadable("it is larger than the archive says");
    take({block.data(), static_cast<std::size_t>(count)});
  }
}

}  // namespace epitie::tables
