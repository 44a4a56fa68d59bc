epitie_folder(population PUBLIC epitie_core PRIVATE epitie_io)
