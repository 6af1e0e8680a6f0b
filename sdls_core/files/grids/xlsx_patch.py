"""Put numbers into some cells of an existing workbook, and leave every other part of it as it is.

openpyxl would rebuild the file, and lose its charts, pictures and stored results. So the sheet's XML is edited instead.
"""

import copy
import html
import re
import zipfile
from typing import IO, Any, NamedTuple

from lxml import etree

from ...errors import InputError
from ...words import quote
from .sheets import Area, Place, cell_name, place_of
from .xlsx import LAST_LINE
from .xlsx_output import MARK_COLOUR, STRESS_COLOUR
from .xlsx_package import TRUE, Package, local_name

BEFORE_CALCULATION = ("sheets", "functionGroups", "externalReferences", "definedNames")  # the schema fixes the order
VALUE_ATTRIBUTES = ("t", "cm", "vm")  # of a cell: its type, and its links to metadata on its formula or value
TEMPLATE_TYPES = {
    "spreadsheetml.template.main": "spreadsheetml.sheet.main",
    "ms-excel.template.macroEnabled.main": "ms-excel.sheet.macroEnabled.main",
}
FRAME_COLOURS = {MARK_COLOUR: "C75B00", STRESS_COLOUR: "1F5FA8"}
_SPILL = re.compile(r"ANCHORARRAY\(([^()]*|'[^']*'![^()]*)\)")  # how a file spells B2#
_FORMULA = re.compile(rb"<(\w+:)?f[ />]")
Element = Any


class Edit(NamedTuple):
    value: float
    colour: str | None  # of its mark


def _child(parent: Element, name: str, **attributes: str) -> Element:
    return etree.SubElement(parent, etree.QName(etree.QName(parent).namespace, name), attributes)


def _area(reference: str) -> Area:
    """Of B2, B2:D4, or whole columns or rows such as B:D and 2:4."""
    first, _, last = reference.replace("$", "").partition(":")
    if first.isalpha():
        first, last = f"{first}1", f"{last}{LAST_LINE}"
    elif first.isdigit():
        first, last = f"A{first}", f"XFD{last}"
    return Area.between(place_of(first), place_of(last or first))


class Patch:
    """The parts that are edited are held in memory. The rest go from one archive to the other untouched."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.archive, self.package = archive, Package(archive)
        self.sheets = {sheet.name: sheet.path for sheet in self.package.sheets()}
        self.calculation = self.package.calculation()
        self.has_framed_marks = False
        self.edited: dict[str, Element] = {}
        self.dropped: set[str] = set()
        self.marked_styles: dict[tuple[str, str, bool], str] = {}

    def _parse(self, path: str) -> Element:
        return etree.fromstring(self.archive.read(path), etree.XMLParser(resolve_entities=False, no_network=True))

    def _part(self, path: str) -> Element:
        if path not in self.edited:
            self.edited[path] = self._parse(path)
        return self.edited[path]

    @property
    def has_macros(self) -> bool:
        return b"macroEnabled.main" in self.archive.read(self.package.content_types)

    @property
    def is_signed(self) -> bool:
        return any(name.startswith("_xmlsignatures/") for name in self.archive.namelist())

    @property
    def can_mark(self) -> bool:
        path = self.package.linked("styles")
        return bool(path) and all(self._parse(path).find(f"{{*}}{tag}/*") is not None for tag in ("fills", "cellXfs"))

    def has_formulas(self) -> bool:
        parts = (
            etree.tostring(self.edited[path]) if path in self.edited else self.archive.read(path)
            for path in self.sheets.values()
        )
        return any(map(_FORMULA.search, parts))

    def _rows(self, sheet: str) -> dict[int, Element]:
        """A file may leave positions implicit, which an insertion would shift. So all are spelt out."""
        rows, line = {}, 0
        for row in self._part(self.sheets[sheet]).iterfind("{*}sheetData/{*}row"):
            line, column = int(row.get("r", line + 1)), -1
            row.set("r", str(line))
            rows[line] = row
            for cell in row.iterfind("{*}c"):
                if cell.get("r") is None:
                    cell.set("r", cell_name(line, column + 1))
                column = place_of(cell.get("r"))[1]
        return rows

    def formulas(self, sheet: str, places: set[Place]) -> set[Place]:
        """The places among these that a formula fills. One that also fills other cells cannot be replaced."""
        filled: dict[Any, set[Place]] = {}
        for row in self._rows(sheet).values():
            for formula in row.iterfind("{*}c/{*}f"):
                place = place_of(formula.getparent().get("r"))
                if formula.get("t") == "shared":
                    filled.setdefault(formula.get("si"), set()).add(place)
                else:
                    area = _area(formula.get("ref", cell_name(*place)))
                    filled[place] = {(line, column) for line in area.lines for column in area.columns}
        ours = [cells for cells in filled.values() if cells & places]
        if beyond := next((cells - places for cells in ours if cells - places), None):
            raise InputError(
                f"In sheet {quote(sheet)}, one formula fills both the matrix and {cell_name(*min(beyond))}.",
                cure="Paste the matrix over itself as values, or write it to a new workbook.",
            )
        self._require_no_spill_reference(sheet, {min(cells) for cells in ours})
        return set().union(*ours)

    def _require_no_spill_reference(self, sheet: str, corners: set[Place]) -> None:
        """B2# stands for all that the formula in B2 fills, and becomes #REF! once B2 holds a number."""
        wanted = {cell_name(*corner) for corner in corners}
        for owner, path in [*self.sheets.items(), ("", self.package.workbook)] if wanted else ():
            for reference in _SPILL.findall(html.unescape(self.archive.read(path).decode(errors="replace"))):
                named, _, cell = reference.replace("$", "").rpartition("!")
                if cell in wanted and (named.strip("'").replace("''", "'") or owner) == sheet:
                    where = f"A formula in sheet {quote(owner)}" if owner else "A defined name"
                    raise InputError(
                        f"{where} refers to the matrix as {cell}#, which would break if numbers replaced it.",
                        cure="Refer to the matrix by its range instead, or write it to a new workbook.",
                    )

    def _conditionally_filled(self, sheet: str) -> list[Area]:
        """Where a colour scale or another rule may paint over a cell's own fill."""
        areas = []
        for formatting in self._part(self.sheets[sheet]).iter("{*}conditionalFormatting"):
            if any(rule.get("type") not in ("iconSet", "dataBar") for rule in formatting.iterfind("{*}cfRule")):
                for reference in (formatting.get("sqref") or formatting.findtext("{*}sqref") or "").split():
                    areas.append(_area(reference))
        return areas

    def put(self, sheet: str, edits: dict[Place, Edit]) -> None:
        rows, can_mark, painted = self._rows(sheet), self.can_mark, self._conditionally_filled(sheet)
        cells = {place_of(cell.get("r")): cell for row in rows.values() for cell in row.iterfind("{*}c")}
        for place, edit in sorted(edits.items()):
            cell = cells[place] if place in cells else self._new_cell(sheet, rows[place[0]], place)
            if cell.find("{*}f") is not None:
                self._drop_calculation_chain()
            cell[:] = []
            for name in VALUE_ATTRIBUTES:
                cell.attrib.pop(name, None)
            _child(cell, "v").text = repr(edit.value)
            if edit.colour and can_mark:
                is_painted = any(place[0] in area.lines and place[1] in area.columns for area in painted)
                cell.set("s", self._marked(cell.get("s", "0"), edit.colour, framed=is_painted))

    def _new_cell(self, sheet: str, row: Element, place: Place) -> Element:
        before = sum(place_of(cell.get("r")) < place for cell in row.iterfind("{*}c"))
        cell = _child(row, "c", r=cell_name(*place))
        row.insert(before, cell)
        row.attrib.pop("spans", None)  # a hint, which may now be wrong
        # An empty cell shows its row's format, or else its column's. Without either it takes its neighbour's.
        columns = self._part(self.sheets[sheet]).iterfind("{*}cols/{*}col")
        styles = [row.get("s")] if row.get("customFormat") in TRUE else []
        styles += [
            each.get("style") for each in columns if int(each.get("min")) <= place[1] + 1 <= int(each.get("max"))
        ]
        styles += [row[before - 1].get("s")] if before and row[before - 1].get("t", "n") == "n" else []
        if style := next((style for style in styles if style not in (None, "0")), None):
            cell.set("s", style)
        return cell

    def _marked(self, style: str, colour: str, framed: bool) -> str:
        """A style like this one, with a fill, and perhaps a border."""
        if (style, colour, framed) not in self.marked_styles:
            styles = self._part(self.package.linked("styles"))
            fills, formats = styles.find("{*}fills"), styles.find("{*}cellXfs")
            _child(_child(_child(fills, "fill"), "patternFill", patternType="solid"), "fgColor", rgb=f"FF{colour}")
            marked = copy.deepcopy(formats[int(style)])
            marked.attrib.update({"fillId": str(len(fills) - 1), "applyFill": "1"})
            if framed and (borders := styles.find("{*}borders")) is not None:
                border, self.has_framed_marks = _child(borders, "border"), True
                for side in ("left", "right", "top", "bottom"):
                    _child(_child(border, side, style="medium"), "color", rgb=f"FF{FRAME_COLOURS[colour]}")
                borders.set("count", str(len(borders)))
                marked.attrib.update({"borderId": str(len(borders) - 1), "applyBorder": "1"})
            formats.append(marked)
            for table in (fills, formats):
                table.set("count", str(len(table)))
            self.marked_styles[style, colour, framed] = str(len(formats) - 1)
        return self.marked_styles[style, colour, framed]

    def _drop_calculation_chain(self) -> None:
        """Excel reports a file as damaged if this list names a cell with no formula, and rebuilds it if it is gone."""
        if self.dropped or not (path := self.package.linked("calcChain")):
            return
        self.dropped.add(path)
        for part, attribute in ((self.package.links, "Type"), (self.package.content_types, "PartName")):
            for entry in list(self._part(part)):
                if "calcchain" in entry.get(attribute, "").casefold():
                    self._part(part).remove(entry)

    def ask_to_recalculate(self) -> None:
        workbook = self._part(self.package.workbook)
        settings = workbook.find("{*}calcPr")
        if settings is None:
            previous = [each for each in workbook.iterfind("*") if local_name(each.tag) in BEFORE_CALCULATION][-1]
            previous.addnext(settings := _child(workbook, "calcPr"))
        settings.attrib.update({"fullCalcOnLoad": "1", "calcCompleted": "0"})  # see `Calculation.of`
        if self.calculation.never_calculated:
            settings.set("calcId", "0")
        elif settings.get("calcId") == "0":
            del settings.attrib["calcId"]

    def _as_workbook(self) -> None:
        """Excel refuses a template's content under a workbook's name."""
        for old, new in TEMPLATE_TYPES.items():
            if old.encode() in self.archive.read(self.package.content_types):
                for entry in self._part(self.package.content_types):
                    entry.set("ContentType", entry.get("ContentType", "").replace(old, new))

    def save(self, file: IO[bytes]) -> None:
        self._as_workbook()
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as out:
            for name in dict.fromkeys(self.archive.namelist()):
                if name in self.edited:
                    out.writestr(name, etree.tostring(self.edited[name], encoding="UTF-8", standalone=True))
                elif name not in self.dropped:
                    out.writestr(name, self.archive.read(name))
