"""What every group of public methods works on."""

from ffddb._database.session import Session


class SessionMethods:
    _session: Session
