"""One self-contained HTML page. `facts.gather` selects its content; `page.render` writes it.

If the vertices have coordinates, a map takes the place of the drawing in `network`. `map_data` and
`map_section` put it into the page, and the scripts named `map*.js` draw it.
"""
