epitie_folder(engine PUBLIC epitie_network PRIVATE epitie_platform epitie_stats SEES simulator/released)
