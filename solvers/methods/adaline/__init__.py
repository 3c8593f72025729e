"""ADALINE (Ragavan, Hunter, Pasupathy and Taaffe, 2021): a local search that sizes its samples."""
