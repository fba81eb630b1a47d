"""`shapefit.toml`, which says how the files of a repository belong together."""
