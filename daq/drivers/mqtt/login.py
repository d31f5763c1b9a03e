"""What a broker must be shown, and what it must show: the password and the certificate."""

import os
import ssl
from pathlib import Path

from analysis.errors import InputError
from daq.plan.broker import BrokerKeys


def read_password(keys: BrokerKeys) -> str | None:
    if (name := keys.password_env) is None:
        return None
    password = os.environ.get(name, "")
    if not password or not password.isprintable():
        # A name in small letters may be the password itself, put there by mistake.
        which = name if name.isupper() else "that password_env names"
        raise InputError(
            f"the environment variable {which} holds no password. Set it, then start again."
        )
    return password


def tls_context(keys: BrokerKeys, folder: Path) -> ssl.SSLContext | None:
    """Trusts `ca_file`, which is relative to `folder`, or else the system's authorities."""
    if not keys.uses_tls:
        return None
    if keys.ca_file is None:
        return ssl.create_default_context()
    path = folder / keys.ca_file
    try:
        return ssl.create_default_context(cafile=path)
    except (OSError, ValueError) as error:
        cause = "does not exist" if isinstance(error, FileNotFoundError) else "cannot be used"
        raise InputError(
            f"ca_file {path} {cause}. Name the PEM certificate of the broker's authority."
        ) from None
