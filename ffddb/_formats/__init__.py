"""Reading and writing graphs. A format's module is imported only when it is needed.

`reading` is the way in. It takes bytes (`files`) to text (`text`), tells the format (`detection`),
has a reader in `tables`, `graphs` or `objects` list the edges, and cleans them in `edges`.
`updates` reads operations. `writing` is the way out, through `replacing` and `cells`.
"""
