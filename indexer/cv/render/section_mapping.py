"""Maps each section of the content to a section of the template."""

from __future__ import annotations

from dataclasses import dataclass, replace

from indexer.cv.content import ResumeSection
from indexer.cv.model import (
    CONTACT,
    LISTS,
    MAY_HOLD_CONTACTS,
    OTHER,
    SUMMARY,
    Align,
    Font,
    Tag,
    Template,
    TemplateCell,
    TemplateColumn,
    TemplateItem,
    TemplateSection,
)
from indexer.cv.render.entries import HEADS, WIDE
from indexer.cv.rules import TaggingRules, fold_compact

_PLAIN = Font("OpenSans", 10)


@dataclass(frozen=True, slots=True)
class SectionSlot:
    section: TemplateSection
    resume_section: ResumeSection | None  # None for contacts
    title: str


def map_sections(
    template: Template, resume_sections: list[ResumeSection], language: str, rules: TaggingRules
) -> dict[TemplateColumn, list[SectionSlot]]:
    homes: dict[TemplateSection, ResumeSection] = {}
    for by_title in (True, False):
        for resume_section in resume_sections:
            free = [
                s
                for s in template.sections
                if s not in homes and _suits(s, resume_section, by_title)
            ]
            if free and not any(resume_section is each for each in homes.values()):
                homes[free[0]] = resume_section
    slots: dict[TemplateColumn, list[SectionSlot]] = {column: [] for column in template.columns}
    for column in template.columns:
        for section in column.sections:
            home = homes.get(section)
            if home or section.kind == CONTACT:
                title = (
                    section.title
                    if language == template.language and (section.title or not section.heading)
                    else rules.title(section.kind, language)
                )
                title = home.title if home and home.has_fixed_title else title
                slots[column].append(
                    SectionSlot(_with_fitting_pattern(section, home, column, template), home, title)
                )
    for resume_section in resume_sections:
        if not any(resume_section is each for each in homes.values()):
            column, section = _added(resume_section, template)
            own = slots[column]
            start = sum(slot.section.kind == CONTACT for slot in own[:1])
            place = (
                start if resume_section.kind == SUMMARY else sum(not s.section.at_foot for s in own)
            )
            own.insert(
                place,
                SectionSlot(
                    section,
                    resume_section,
                    resume_section.title or rules.title(resume_section.kind, language),
                ),
            )
    return slots


def main_column(template: Template) -> TemplateColumn:
    return max(template.columns, key=lambda c: (bool(c.sections), not c.spanning, c.right - c.left))


def in_main_column(resume_section: ResumeSection, title: str, template: Template) -> SectionSlot:
    """For a section that its own column is too narrow for."""
    _, section = _added(resume_section, replace(template, columns=(main_column(template),)))
    return SectionSlot(section, resume_section, title)


def with_contacts_checked(template: Template, rules: TaggingRules) -> Template:
    """Templates of earlier releases may hold "Publications" as contacts, for an address in it."""

    def checked(section: TemplateSection) -> TemplateSection:
        kind = rules.kind(section.title) or CONTACT
        is_right = section.kind != CONTACT or kind in MAY_HOLD_CONTACTS
        return section if is_right else replace(section, kind=kind, entry=())

    columns = (replace(c, sections=tuple(map(checked, c.sections))) for c in template.columns)
    return replace(template, columns=tuple(columns))


def prose_of(column: TemplateColumn, template: Template) -> TemplateCell:
    """A cell of plain text, in the colour that suits this column."""
    sections = [each for each in column.sections if not each.at_foot] or template.sections
    cells = [c for s in sections for c in s.entry if not c.chips and s.kind != CONTACT]
    for tags in ({Tag.TEXT}, {Tag.BULLET}, {Tag.KEYWORDS}):
        if found := next((cell for cell in cells if cell.tags == tags), None):
            return found
    items = [item for cell in cells or template.header for item in cell.items]
    font = min(
        (item.font for item in items), key=lambda f: (f.weight > 500, f.size), default=_PLAIN
    )
    font = replace(
        font, weight=min(font.weight, 400), size=min(font.size, 13), case="", italic=False
    )
    item = TemplateItem(Tag.TEXT, "", font, column.left, column.top, 0)
    return TemplateCell((item,), column.right - column.left, 1.35 * font.size)


def _suits(section: TemplateSection, resume_section: ResumeSection, by_title: bool) -> bool:
    if by_title:
        return (
            bool(resume_section.title)
            and fold_compact(section.title) == fold_compact(resume_section.title)
            and section.kind != CONTACT
        )
    return section.kind == resume_section.kind != OTHER


def _family(resume_section: ResumeSection) -> str:
    tags = {tag for entry in resume_section.entries for tag in entry.tags}
    if tags == {Tag.TEXT}:
        return "prose"
    return (
        "list" if resume_section.kind in LISTS or tags <= {Tag.TITLE, Tag.KEYWORDS} else "entries"
    )


def _tags(section: TemplateSection) -> set[Tag]:
    return {tag for cell in section.entry for tag in cell.tags}


def _donor(family: str, sections: list[TemplateSection]) -> TemplateSection | None:
    usable = [each for each in sections if each.kind != CONTACT and not each.at_foot]
    if family == "list":
        lists = [s for s in usable if s.kind in LISTS and _tags(s) & {Tag.TITLE, Tag.KEYWORDS}]
        return min(lists, key=lambda s: (s.kind == "profiles", s.kind != "languages"), default=None)
    dated = [each for each in usable if each.kind not in LISTS and _tags(each) & set(HEADS)]
    return max(dated, key=lambda s: (s.kind == "experience", len(_tags(s))), default=None)


def _added(
    resume_section: ResumeSection, template: Template
) -> tuple[TemplateColumn, TemplateSection]:
    family = _family(resume_section)
    donor = _donor(family, template.sections) or _donor("entries", template.sections)
    column = next((c for c in template.columns if donor in c.sections), main_column(template))
    headed = [
        s
        for s in (donor, *column.sections, *template.sections)
        if s and s.heading and not s.at_foot
    ]
    prose = prose_of(column, template)
    if headed:
        section = headed[0]
    else:
        font = replace(prose.items[0].font, size=1.3 * prose.size, weight=700)
        item = TemplateItem(Tag.HEADING, "", font, column.left, column.top, 0)
        heading = TemplateCell((item,), column.right - column.left, 1.2 * font.size)
        section = TemplateSection(OTHER, heading, (), 1.8 * prose.size, 2 * prose.size)
    entry = donor.entry if donor and section is donor and family != "prose" else ()
    like = _donor(family, list(column.sections)) if family == "list" else section
    section = replace(
        section,
        kind=resume_section.kind,
        entry=entry if like else (),
        across=section.across if entry else 1,
    )
    return column, _with_fitting_pattern(section, resume_section, column, template)


def _gains_rows(section: TemplateSection, resume_section: ResumeSection) -> bool:
    """Skills of one line each become groups of several, which need more space between them."""
    both = {Tag.TITLE, Tag.KEYWORDS}
    if both <= _tags(section) or not any(both <= entry.tags for entry in resume_section.entries):
        return False
    return bool(section.entry[0].chips) or section.entry[0].room <= WIDE


def _with_fitting_pattern(
    section: TemplateSection,
    resume_section: ResumeSection | None,
    column: TemplateColumn,
    template: Template,
) -> TemplateSection:
    """The section, with another pattern if its own cannot hold this section."""
    if not resume_section:
        return section
    family, tags = _family(resume_section), _tags(section)
    needed = {"prose": {Tag.TEXT}, "list": {Tag.TITLE, Tag.KEYWORDS}, "entries": set(HEADS)}[family]
    if family == "list" and tags & needed and _gains_rows(section, resume_section):
        return replace(section, gap=section.gap + 0.5 * section.entry[0].size)
    is_bulleted = all(entry.tags == {Tag.BULLET} for entry in resume_section.entries)
    if tags & needed or (is_bulleted and Tag.BULLET in tags):
        return section
    donor = (
        _donor(family, list(column.sections)) if family != "prose" and not section.at_foot else None
    )
    if donor:
        return replace(
            section,
            entry=donor.entry,
            gap=donor.gap,
            across=donor.across,
            pitch=donor.pitch,
            lead=donor.lead,
        )
    prose = section.entry[0] if section.entry else prose_of(column, template)
    others = [each for each in column.sections if each.kind != CONTACT and each.entry]
    left = min(
        (
            cell.span[0]
            for each in others
            for cell in each.entry
            if cell.room > 0.5 * (column.right - column.left)
        ),
        default=column.left,
    )
    left = max(left, column.left)
    font = replace(prose.items[-1].font, case="", underline=False)
    tag = Tag.TEXT if family == "prose" else Tag.TITLE
    font = replace(font, weight=700) if family != "prose" and not section.entry else font
    x = {Align.RIGHT: column.right, Align.CENTER: (left + column.right) / 2}.get(prose.align, left)
    cell = TemplateCell(
        (TemplateItem(tag, "", font, x, column.top, 0),),
        column.right - left,
        prose.leading,
        prose.align,
    )
    gap = prose.leading * (1.6 if family == "entries" else 1.1)
    return replace(section, entry=(cell,), gap=gap, across=1)
