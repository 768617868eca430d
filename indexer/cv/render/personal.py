"""Fills the header and the sections of contacts, and finds room for what they have no item for."""

from __future__ import annotations

from dataclasses import replace

from indexer.cv.content import Link, ResumeContent
from indexer.cv.icons import with_icon_for
from indexer.cv.model import CONTACTS, Font, Tag, TemplateCell, TemplateItem
from indexer.cv.render.stack import FilledCell, row_after
from indexer.cv.render.typesetting import FieldValue, Typesetter
from indexer.cv.rules import fold_compact

Wanted = tuple[Tag, Link]


def fill_personal(
    groups: list[tuple[TemplateCell, ...]],
    content: ResumeContent,
    links: list[Link],
    body: Font,
    typesetter: Typesetter,
) -> list[list[FilledCell]]:
    """The first group is the header, which has at least one cell."""
    cells = [cell for group in groups for cell in group]
    items = [item for cell in cells for item in cell.items]
    wanted = _wanted(content, links, {item.tag for item in items})
    too_long = [each for each in wanted if _needs_the_header(*each, cells, typesetter)]
    wanted = [each for each in wanted if each not in too_long]
    values = _names([item for item in items if item.tag is Tag.NAME], content.name)
    for item in items:
        if fitting := next((each for each in wanted if _fits(item, *each)), None):
            wanted.remove(fitting)
            values[item] = FieldValue(item, fitting[1].text, fitting[1].address)
    filled = [[(cell, _of_cell(cell, values)) for cell in group] for group in groups]
    named = next(g for g in filled if any(Tag.NAME in cell.tags for cell, _ in g))
    _widen_headline(named, typesetter)
    for tag, link in wanted:
        if fold_compact(link.network) not in fold_compact(link.text):
            link = replace(link, text=f"{link.network}: {link.text}")
        host = max(
            filled, key=lambda group: sum(len(cell.tags & set(CONTACTS)) for cell, _ in group)
        )
        if tag is Tag.HEADLINE or not any(cell.tags & set(CONTACTS) for cell, _ in host):
            _add_under_name(named, tag, link, body)
        else:
            _add_contact(host, tag, link)
    for tag, link in reversed(too_long):
        _add_under_name(named, tag, link, body)
    return filled


def _wanted(content: ResumeContent, links: list[Link], present: set[Tag]) -> list[Wanted]:
    fields: dict[Tag, str] = {
        tag: text for tag, text in content.fields.items() if tag is not Tag.NAME
    }
    if not {Tag.STREET, Tag.CITY} <= present:
        address = ", ".join(filter(None, (fields.pop(Tag.STREET, ""), fields.pop(Tag.CITY, ""))))
        fields[Tag.STREET if Tag.STREET in present else Tag.CITY] = address
    mail = {Tag.EMAIL: f"mailto:{fields.get(Tag.EMAIL)}"}
    own = [(tag, Link(text, address=mail.get(tag, ""))) for tag, text in fields.items() if text]
    return own + [(Tag.LINK, link) for link in links]


def _needs_the_header(
    tag: Tag, link: Link, cells: list[TemplateCell], typesetter: Typesetter
) -> bool:
    """An address that a narrow sidebar would break in two cannot be copied from the page."""
    if tag not in (Tag.EMAIL, Tag.LINK):
        return False
    name = next(cell for cell in cells if Tag.NAME in cell.tags)
    places = [(cell, item) for cell in cells for item in cell.items if item.tag in CONTACTS]
    for cell, item in sorted(places, key=lambda place: place[1].tag is not tag)[:1]:
        value = FieldValue(replace(item, tag=tag), link.text)
        return not typesetter.holds(cell, value) and typesetter.holds(name, value)
    return False


def _widen_headline(group: list[FilledCell], typesetter: Typesetter) -> None:
    """One that is too long for the room that the sample's took gets the name's."""
    name = next(cell for cell, _ in group if Tag.NAME in cell.tags)
    for index, (cell, values) in enumerate(group):
        if cell.tags != {Tag.HEADLINE} or not values or typesetter.holds(cell, values[0]):
            continue
        is_alone = all(other is cell or abs(other.y - cell.y) > cell.size for other, _ in group)
        is_under = name.span[0] < sum(cell.span) / 2 < name.span[1]
        if is_alone and is_under and cell.room < name.room / 2:
            wide = replace(cell, room=name.room, align=name.align)
            group[index] = wide.moved(name.span[0] - wide.span[0], 0), values


def _fits(item: TemplateItem, tag: Tag, link: Link) -> bool:
    return item.tag is tag and item.network == fold_compact(link.network)


def _names(items: list[TemplateItem], name: str) -> dict[TemplateItem, FieldValue]:
    """The items after the first take one word each, from the end."""
    parts = name.rsplit(" ", max(0, len(items) - 1))
    return {item: FieldValue(item, part) for item, part in zip(items, parts, strict=False)}


def _of_cell(cell: TemplateCell, values: dict[TemplateItem, FieldValue]) -> list[FieldValue]:
    found = []
    for before, item in zip((None, *cell.items), cell.items, strict=False):
        if item in values and before and before.tag is Tag.LABEL:
            found.append(FieldValue(before, before.text))
        found += [values[item]] if item in values else []
    return found


def _add_under_name(group: list[FilledCell], tag: Tag, link: Link, body: Font) -> None:
    above = (Tag.NAME,) if tag is Tag.HEADLINE else (Tag.NAME, Tag.HEADLINE)
    index = max(i for i, (cell, _) in enumerate(group) if cell.tags & set(above))
    cell = group[index][0]
    name = cell.items[-1].font
    size = body.size * (1.2 if tag is Tag.HEADLINE else 1)
    color = name.color if name.color == "#ffffff" or body.color == "#ffffff" else body.color
    font = replace(body, size=size, color=color, case="", underline=False)
    item = TemplateItem(tag, "", font, 0, 0, 0, space=1.4 * size, separator="·")
    made = replace(row_after(cell, item, 0.35 * cell.size + 1.25 * size), leading=1.35 * size)
    group.insert(index + 1, (made, [FieldValue(made.items[0], link.text, link.address)]))


def _add_contact(group: list[FilledCell], tag: Tag, link: Link) -> None:
    rows = [index for index, (cell, _) in enumerate(group) if cell.tags & set(CONTACTS)]
    index = rows[-1]
    cell, values = group[index]
    contacts = [item for item in cell.items if item.tag in CONTACTS]
    model = replace(contacts[-1], before="", after="")
    if tag not in (Tag.LINK, Tag.EMAIL):
        model = replace(model, font=replace(model.font, underline=False))
    own = tuple(mark for mark in model.marks if mark.follows_text)
    item = with_icon_for(replace(model, marks=own), tag)
    if len(contacts) > 1 or (not contacts[0].text and contacts[0].separator):
        lead = cell.items[cell.items.index(contacts[-1]) - 1]
        if lead.tag is Tag.LABEL:
            item = replace(item, space=lead.space, separator=lead.separator)
        values.append(FieldValue(item, link.text, link.address))
        return
    steps = [b - a for i in rows for a, b in [(group[i][0].y, cell.y)] if b - a > cell.size]
    pitch = (
        -cell.depth
        if cell.depth < 0
        else min([*steps, 2.2 * cell.size] if steps else [cell.leading])
    )
    made = row_after(cell, item, pitch)
    group.insert(index + 1, (made, [FieldValue(made.items[0], link.text, link.address)]))
