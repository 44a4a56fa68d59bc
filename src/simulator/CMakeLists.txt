epitie_folder(simulator PUBLIC epitie_network epitie_stats PRIVATE epitie_io)
