find_package(Boost REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)

epitie_folder(stats PUBLIC epitie_core PRIVATE Boost::headers Eigen3::Eigen)
