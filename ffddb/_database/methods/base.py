"""What every group of public methods works on."""

from ffddb._database.session import Session


class SessionMethods:
    def __init__(self, session: Session) -> None:
        self._session = session
