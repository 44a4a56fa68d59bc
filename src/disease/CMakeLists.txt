epitie_folder(disease PUBLIC epitie_network)
