"""One self-contained HTML page. `facts.gather` selects its content; `page.render` writes it."""
