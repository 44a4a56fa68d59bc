epitie_folder(disease PUBLIC epitie_network PRIVATE epitie_io)
