"""What can go wrong with a library. Each message names the cause and the remedy."""


class StoreError(Exception):
    """The base of every failure that the user can do something about."""


class SettingError(StoreError):
    """A setting has a value that cannot be used."""


class UnavailableError(StoreError):
    """The catalog or the index cannot be reached or written just now."""


class SearchFailedError(UnavailableError):
    """The search server is up, but failed on this query."""


class NewerFormatError(StoreError):
    """The library was written by a later pagehound, and is left untouched."""


class DamagedError(StoreError):
    """Something that was stored cannot be read back."""


class NotFoundError(StoreError):
    """No such document, page, table or figure."""


class ForbiddenError(StoreError):
    """The user may see the thing, but has no right to do this."""


class RefusedError(StoreError):
    """A request that is past a stated limit, or makes no sense."""


class ConflictError(RefusedError):
    """A sound request that the library, as it stands, cannot meet."""


class TooLargeError(RefusedError):
    @staticmethod
    def of_upload(most_mb: int) -> "TooLargeError":
        return TooLargeError(
            f"The upload is larger than {most_mb:,} MB. Split it, or raise PAGEHOUND_MAX_FILE_MB."
        )
