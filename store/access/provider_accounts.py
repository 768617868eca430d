"""The account of someone whom an OpenID Connect provider vouches for."""

from __future__ import annotations

import re
from collections.abc import Mapping
from contextlib import suppress
from itertools import count
from typing import Any

from indexer.text.folding import without_accents
from store.access.accounts import Account, Accounts, group_names
from store.errors import ConflictError
from store.library import Library

LONGEST_NAME = 56  # leaves room for a number


def provider_account(library: Library, claims: Mapping[str, Any]) -> Account:
    """Made at the first login. Only the subject identifies it: people can choose their names."""
    settings, accounts = library.settings, Accounts(library.catalog)
    subject = f"{claims['iss']} {claims['sub']}"
    groups = group_names(_listed(claims, settings.oidc_groups_claim))
    values: dict[str, Any] = {"provider_groups": groups}
    if settings.oidc_admin_group:
        values["is_admin"] = not set(groups).isdisjoint(group_names([settings.oidc_admin_group]))
    given = str(claims.get("preferred_username") or claims.get("email") or claims["sub"])
    name = (
        re.sub(r"[^A-Za-z0-9.@+_-]+", "-", without_accents(given))[:LONGEST_NAME].strip(".@+-")
        or "user"
    )
    numbers = count(1)
    while not (account := next((x for x in accounts.all() if x.subject == subject), None)):
        with suppress(ConflictError):
            number = next(numbers)
            accounts.add(name + f"-{number}" * (number > 1), subject=subject, **values)
    accounts.update(account, **values)
    return accounts.with_id(account.id) or account


def _listed(claims: Mapping[str, Any], name: str) -> list[str]:
    """A name with dots may lead into an object, as Keycloak's `realm_access.roles` does."""
    found: Any = claims
    for step in [name] if name in claims else name.split("."):
        found = found.get(step) if isinstance(found, Mapping) else None
    return [
        each for each in (found if isinstance(found, list) else [found]) if isinstance(each, str)
    ]
