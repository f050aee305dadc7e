"""Claims, guesses, proofs and classification. This layer knows no output format."""
