"""Read and write graphs, and read files of updates.

`registry` lists the file formats, and says how to add one.

`reading.read_graph` reads a graph in these stages:
1. `files` loads the bytes and decompresses them, and `text` decodes them.
2. `detection` finds the format, or refuses one that `unsupported` lists.
3. The format's module, in `graphs` or `tables`, lists the edges as a `RawGraph`. Graphs that are
   already Python objects start here, in `objects` or `tables.frames`.
4. `edges.cleaning` checks the weights, merges repeated edges and returns an `EdgeList`.

A reader puts what it knows in the graph's `notes`. A guess that could change the scores goes in its
`warnings`, with the option that settles it, and is left out if that option was given.

`writing.write_graph` exports a graph, and `updates` parses update operations.

Python 3.11.2, which Debian 12 has, mismatches a group that is repeated possessively. The regular
expressions here put such a repeat inside an atomic group, `(?>...)`, which means the same.
"""
