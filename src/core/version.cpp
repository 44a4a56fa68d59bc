#include "core/version.hpp"

namespace epitie {
namespace {

/// Raised whenever a seed comes to give other runs.
constexpr int streams_number = 3;

/// Eigen rounds the network's fit by the vector instructions that it was compiled for.
constexpr std::string_view arithmetic =
#if defined(__AVX512F__)
    "-avx512";
#elif defined(__FMA__)
    "-fma";
#elif defined(__AVX__)
    "-avx";
#elif defined(__x86_64__)
    "";
#elif defined(__aarch64__)
    "-arm64";
#else
    "-other";
#endif

}  // namespace

std::string_view version() { return EPITIE_VERSION; }

std::string random_streams() { return std::to_string(streams_number).append(arithmetic); }

}  // namespace epitie
