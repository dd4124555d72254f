def advise_on(floats: object, name: str, options: object) -> list[str]:
    return []
