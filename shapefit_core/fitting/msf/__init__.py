"""The proofs that a most specific fitting does or does not exist, and its stand-in of bounded depth."""
