add_subdirectory(engine)
epitie_folder(simulator PUBLIC epitie_engine epitie_stats PRIVATE epitie_io)
