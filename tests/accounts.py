"""Accounts made without the cost of hashing a password."""

from server.auth.admission import COOKIE
from store.access.account_logins import AccountLogins
from store.access.accounts import Accounts, granted_folder
from store.access.scoped_library import scoped


def add_user(library, name, read=(), write=(), **values):
    accounts = Accounts(library.catalog)
    accounts.add(name, **values)
    for folder in (*read, *write):
        accounts.grant(name, granted_folder(str(folder)), folder in write)
    return name


def library_of(library, name):
    accounts = Accounts(library.catalog)
    return scoped(library, accounts.principal(accounts.find(name)))


def logged_in(client, library, name):
    """Another client of the same app."""
    own, catalog = client.application.test_client(), library.catalog
    own.set_cookie(COOKIE, AccountLogins(catalog).begin(Accounts(catalog).find(name)))
    return own
