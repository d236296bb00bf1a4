"""What ``make lean`` runs: build the proofs in ``book/lean``, check them, and record that."""
