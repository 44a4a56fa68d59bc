find_package(Eigen3 REQUIRED NO_MODULE)
epitie_list(models.inc catalogue/*.cpp)
epitie_folder(models PUBLIC epitie_simulator epitie_io PRIVATE Eigen3::Eigen)
