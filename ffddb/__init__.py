"""Exact betweenness centrality of a changing graph, kept in one SQLite file."""

import pkgutil

# Python started in a checkout finds this folder first; the compiled core is in the installed one.
__path__ = pkgutil.extend_path(__path__, __name__)
