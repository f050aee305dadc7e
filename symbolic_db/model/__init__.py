"""The public `Model` and its questions. This layer picks a method, and knows no file format."""
