#pragma once

#include <zip.h>

#include <map>
#include <string>

#include "support/places.hpp"

namespace epitie::test {

using Members = std::map<std::string, std::string>;

inline std::string zipped(const Members& members) {
  const Scratch scratch;
  zip_t* archive = zip_open(scratch.path("a.zip").c_str(), ZIP_CREATE, nullptr);
  for (const auto& [name, bytes] : members) {
    zip_file_add(archive, name.c_str(), zip_source_buffer(archive, bytes.data(), bytes.size(), 0),
                 0);
  }
  zip_close(archive);
  return slurp(scratch.path("a.zip"));
}

}  // namespace epitie::test
