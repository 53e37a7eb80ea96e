"""The page of `pvmix app`. It asks a `Session`, and shows the answer with the report's parts."""
