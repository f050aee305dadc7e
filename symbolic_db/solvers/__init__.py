"""One method a file. A solver does not know which graph its system came from."""
