find_package(TBB REQUIRED)

epitie_folder(platform PUBLIC epitie_core PRIVATE TBB::tbb)
