from __future__ import annotations

import json
from dataclasses import replace
from importlib.resources import files
from pathlib import Path
from typing import TYPE_CHECKING

import click

from scripts.options import lang_option, load_settings
from scripts.reporting import say, say_about
from store.display import counted, printable

if TYPE_CHECKING:
    from store.settings import Settings

_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
_NEW_FILE = click.Path(dir_okay=False, path_type=Path)
_NOT_PRINTED = ("xml", "boxes", "tags")

rules_option = click.option(
    "--rules", metavar="YAML", type=_FILE, help="Add these to the rules that tag a CV."
)


@click.group()
def template() -> None:
    """Learn the design of a CV, and render new content in it.

    \b
    pagehound template learn liked.pdf --out look.xml
    pagehound template apply look.xml resume.json --out mine.pdf
    """


@template.command()
@click.argument("cv", metavar="PDF", type=_FILE)
@click.option("--out", metavar="XML", type=_NEW_FILE, help="The template to write.")
@click.option("--json", "as_json", is_flag=True, help="Print what was found.")
@click.option("--page", metavar="N", type=click.IntRange(min=1), help="Learn from this page alone.")
@click.option(
    "--tag",
    "tags",
    metavar="ID=TAG",
    multiple=True,
    help="Correct the tag of one of the runs that --json lists, as in 4-5=headline.",
)
@rules_option
@lang_option
def learn(
    cv: Path,
    out: Path | None,
    as_json: bool,
    page: int | None,
    tags: tuple[str, ...],
    rules: Path | None,
    lang: str | None,
) -> None:
    """Make a template of a CV.

    \b
    pagehound template learn liked.pdf --out look.xml
    """
    from jobs import cv as cv_jobs

    if not out and not as_json:
        raise click.UsageError("Give --out for the template, or --json to see what was found.")
    _check_out(out, cv)
    corrections = dict(tag.partition("=")[::2] for tag in tags)
    job = cv_jobs.LearnRequest(cv.absolute(), page, corrections)
    found = cv_jobs.learn(job, _settings(lang, rules), lang)
    for warning in found["warnings"]:
        say_about("warning", cv, warning)
    if as_json:
        shown = {key: value for key, value in found.items() if key not in _NOT_PRINTED}
        click.echo(json.dumps(shown, ensure_ascii=False, indent=1))
    if out:
        out.write_bytes(found["xml"].encode())
        sizes = counted(found["columns"], "column"), counted(len(found["sections"]), "section")
        say(f"Wrote {printable(str(out))}: {sizes[0]} and {sizes[1]}.")


@template.command()
@click.argument("xml", type=_FILE)
@click.argument("content", type=_FILE)
@click.option("--out", metavar="PDF", required=True, type=_NEW_FILE, help="The CV to write.")
@click.option(
    "--fonts",
    metavar="DIR",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="Look for fonts here first.",
)
@rules_option
@lang_option
def apply(
    xml: Path, content: Path, out: Path, fonts: Path | None, rules: Path | None, lang: str | None
) -> None:
    """Render CONTENT in a template. It is JSON Resume, as JSON or YAML, or another CV.

    \b
    pagehound template apply look.xml resume.json --out mine.pdf
    """
    from jobs import cv as cv_jobs

    _check_out(out, xml, content)
    job = cv_jobs.ApplyRequest(xml.absolute(), content.absolute(), photo_files=True)
    applied = cv_jobs.apply(job, _settings(lang, rules, fonts), lang)
    for warning in applied.warnings:
        say(f"note: {printable(warning)}")
    out.write_bytes(applied.pdf)
    say(f"Wrote {printable(str(out))}: {counted(applied.pages, 'page')}.")


@template.command()
def schema() -> None:
    """Print the XSD that templates are checked against.

    \b
    pagehound template schema > template.xsd
    """
    click.echo((files("indexer.cv") / "data" / "template.xsd").read_text("utf-8"), nl=False)


def _settings(lang: str | None, rules: Path | None, fonts: Path | None = None) -> Settings:
    settings = load_settings(lang=lang)
    return replace(
        settings,
        template_rules=rules.absolute() if rules else settings.template_rules,
        fonts=fonts.absolute() if fonts else settings.fonts,
    )


def _check_out(out: Path | None, *inputs: Path) -> None:
    if out and out.exists() and any(map(out.samefile, inputs)):
        raise click.BadParameter("that would overwrite an input. Name another.", param_hint="--out")
    if out and not out.absolute().parent.is_dir():
        raise click.BadParameter("its folder does not exist. Make it first.", param_hint="--out")
