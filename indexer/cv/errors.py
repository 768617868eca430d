from indexer.errors import ExtractionError


class TemplateError(ExtractionError):
    """A template, its content or its rules cannot be used. The message names the field."""
