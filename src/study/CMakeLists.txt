epitie_folder(study PUBLIC epitie_core epitie_io epitie_stats)
