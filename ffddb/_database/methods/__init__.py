"""The public methods of `Database`, as one base class for each topic."""
