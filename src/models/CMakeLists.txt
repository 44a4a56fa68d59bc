find_package(Eigen3 REQUIRED NO_MODULE)
get_property(libraries GLOBAL PROPERTY EPITIE_LIBRARIES)
epitie_list(models.inc catalogue/*.cpp)
epitie_folder(models PUBLIC ${libraries} PRIVATE Eigen3::Eigen)
