#pragma once

namespace epitie {

/// The least of the machine's memory, a container's or a cluster job's limit, and `ulimit -v`.
double usable_bytes();

}  // namespace epitie
