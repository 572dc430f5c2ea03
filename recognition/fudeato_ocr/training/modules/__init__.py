"""The networks as torch modules, which can be trained."""
