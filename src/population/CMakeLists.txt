epitie_folder(population PUBLIC epitie_core epitie_io)
