"""Text that must stay text in the page."""

# Each label, and how it should read.
HOSTILE = {
    label: label
    for label in (
        "</script><script>window.broken=1</script>",
        '"><img src=x onerror="window.broken=1">',
        "</text></svg><b>bold",
        "<!-- &amp; ]]>",
        r"$\frac{a$ and $x^2$",
        "_hidden",
        "東京駅",
        "مرحبا",
        "{name} %s",
        "long " * 2000,
    )
} | {"bell\a\x1b[31m\r\n": r"bell\x07\x1b[31m\r\n", "\u202eevil": r"\u202eevil", "": '""'}
