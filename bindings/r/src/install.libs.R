# libepitie goes beside the package's own shared object, which looks for it there.
folder <- file.path(R_PACKAGE_DIR, paste0("libs", R_ARCH))
dir.create(folder, recursive = TRUE, showWarnings = FALSE)
files <- Sys.glob(c(paste0("epitie", SHLIB_EXT), "engine/libepitie.so.*", "symbols.rds"))
stopifnot(all(file.copy(files, folder, overwrite = TRUE)))
