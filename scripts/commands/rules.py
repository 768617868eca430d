from __future__ import annotations

import json

import click

from scripts.options import opened_library
from scripts.reporting import say
from store.display import counted, printable


@click.group()
def rules() -> None:
    """Say where documents must be signed, and list those that are not.

    \b
    pagehound rules add "a contract is signed on its last page, in the lower half"
    pagehound rules check
    """


@rules.command()
@click.argument("words", metavar="RULE", nargs=-1, required=True)
def add(words: tuple[str, ...]) -> None:
    """Add a rule, and print its id."""
    from store.categories.labels import known_categories
    from store.query.filter_values import category_key
    from store.signatures.rules import SignatureRule, SignatureRules

    rule = SignatureRule.read(printable(" ".join(words)))
    with opened_library() as library:
        SignatureRules(library.catalog).add(rule)
        click.echo(f"{rule.id}\t{rule.text}")
        known = map(category_key, known_categories(library))
        if rule.category and category_key(rule.category) not in known:
            say(f"No document has the category {rule.category} yet, so none can break this rule.")


@rules.command("list")
def list_rules() -> None:
    """Show each rule with its id."""
    from store.signatures.rules import SignatureRules

    with opened_library() as library:
        for rule in SignatureRules(library.catalog).all():
            click.echo(f"{rule.id}\t{rule.text}")


@rules.command()
@click.argument("rule_id", metavar="ID")
def remove(rule_id: str) -> None:
    """Remove a rule."""
    from store.signatures.rules import SignatureRules

    with opened_library() as library:
        SignatureRules(library.catalog).remove(printable(rule_id))
    say(f"{rule_id} is removed.")


@rules.command()
@click.argument("rule_ids", metavar="[ID]...", nargs=-1)
@click.option("--json", "as_json", is_flag=True, help="Print a line of JSON for each.")
def check(rule_ids: tuple[str, ...], as_json: bool) -> None:
    """List the documents that break the rules. Exits with 1 if any does."""
    from store.signatures.breaches import breaches
    from store.signatures.rules import SignatureRules

    count = 0
    with opened_library() as library:
        kept = SignatureRules(library.catalog)
        if not (chosen := list(map(kept.find, rule_ids)) or kept.all()):
            raise click.UsageError("There is no rule. Write one with `pagehound rules add`.")
        for rule in chosen:
            for breach in breaches(library, rule):
                count += 1
                name = printable(breach.record.locations[0].path or breach.record.name)
                line = json.dumps({"rule": rule.to_json()} | breach.to_json(), ensure_ascii=False)
                click.echo(line if as_json else f"{name}: {breach.reason} ({rule.text})")
    say(f"{counted(len(chosen), 'rule')}, broken {counted(count, 'time')}.")
    raise SystemExit(1 if count else 0)
