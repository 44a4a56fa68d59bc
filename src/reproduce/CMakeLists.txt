epitie_folder(reproduce PUBLIC epitie_study PRIVATE epitie_models)
