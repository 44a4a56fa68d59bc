find_package(TBB REQUIRED)

epitie_folder(study PUBLIC epitie_core epitie_io epitie_stats PRIVATE TBB::tbb)
