"""Put numbers into some cells of an existing workbook, and leave every other part of it as it is.

openpyxl would rebuild the file, and lose its charts, pictures and stored results. So the sheet's XML is edited instead.
"""

import copy
import posixpath
import re
import zipfile
from typing import IO, Any, NamedTuple

from lxml import etree

from ...errors import InputError
from ...words import quote
from .sheets import Area, Place, cell_name, place_of
from .xlsx import local_name, read_book

WORKBOOK, LINKS, CONTENT_TYPES = "xl/workbook.xml", "xl/_rels/workbook.xml.rels", "[Content_Types].xml"
BEFORE_CALCULATION = ("sheets", "functionGroups", "externalReferences", "definedNames")  # the schema fixes the order
VALUE_ATTRIBUTES = ("t", "cm", "vm")  # of a cell: its type, and its links to metadata on its formula or value
_FORMULA = re.compile(rb"<(\w+:)?f[ />]")
Element = Any


class Edit(NamedTuple):
    value: float
    colour: str | None  # of its mark


def _child(parent: Element, name: str, **attributes: str) -> Element:
    return etree.SubElement(parent, etree.QName(etree.QName(parent).namespace, name), attributes)


class Patch:
    """The parts that are edited are held in memory. The rest go from one archive to the other untouched."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.archive = archive
        self.sheets = {sheet.name: sheet.path for sheet in read_book(archive).sheets}
        self.edited: dict[str, Element] = {}
        self.dropped: set[str] = set()
        self.marked_styles: dict[tuple[str, str], str] = {}

    def _parse(self, path: str) -> Element:
        return etree.fromstring(self.archive.read(path), etree.XMLParser(resolve_entities=False, no_network=True))

    def _part(self, path: str) -> Element:
        if path not in self.edited:
            self.edited[path] = self._parse(path)
        return self.edited[path]

    def _linked(self, kind: str) -> str | None:
        for link in self._parse(LINKS):
            if posixpath.basename(link.get("Type", "")) == kind:
                path = posixpath.normpath(posixpath.join("/xl", link.get("Target"))).lstrip("/")
                return path if path in self.archive.namelist() else None
        return None

    @property
    def has_macros(self) -> bool:
        return b"macroEnabled.main" in self.archive.read(CONTENT_TYPES)

    @property
    def is_signed(self) -> bool:
        return any(name.startswith("_xmlsignatures/") for name in self.archive.namelist())

    @property
    def can_mark(self) -> bool:
        path = self._linked("styles")
        return path is not None and all(
            self._parse(path).find(f"{{*}}{tag}/*") is not None for tag in ("fills", "cellXfs")
        )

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
                    first, _, last = formula.get("ref", cell_name(*place)).partition(":")
                    area = Area.between(place_of(first), place_of(last or first))
                    filled[place] = {(line, column) for line in area.lines for column in area.columns}
        ours = [cells for cells in filled.values() if cells & places]
        if beyond := next((cells - places for cells in ours if cells - places), None):
            raise InputError(
                f"In sheet {quote(sheet)}, one formula fills both the matrix and {cell_name(*min(beyond))}.",
                cure="Paste the matrix over itself as values, or write it to a new workbook.",
            )
        return set().union(*ours)

    def put(self, sheet: str, edits: dict[Place, Edit]) -> None:
        rows, can_mark = self._rows(sheet), self.can_mark
        cells = {place_of(cell.get("r")): cell for row in rows.values() for cell in row.iterfind("{*}c")}
        for place, edit in sorted(edits.items()):
            cell = cells[place] if place in cells else self._new_cell(rows[place[0]], place)
            if cell.find("{*}f") is not None:
                self._drop_calculation_chain()
            cell[:] = []
            for name in VALUE_ATTRIBUTES:
                cell.attrib.pop(name, None)
            _child(cell, "v").text = repr(edit.value)
            if edit.colour and can_mark:
                cell.set("s", self._marked(cell.get("s", "0"), edit.colour))

    def _new_cell(self, row: Element, place: Place) -> Element:
        before = sum(place_of(cell.get("r")) < place for cell in row.iterfind("{*}c"))
        cell = _child(row, "c", r=cell_name(*place))
        row.insert(before, cell)
        row.attrib.pop("spans", None)  # a hint, which may now be wrong
        if before and row[before - 1].get("s") and row[before - 1].get("t", "n") == "n":
            cell.set("s", row[before - 1].get("s"))  # to look like the number beside it
        return cell

    def _marked(self, style: str, colour: str) -> str:
        """A style like this one, with a fill."""
        if (style, colour) not in self.marked_styles:
            styles = self._part(str(self._linked("styles")))
            fills, formats = styles.find("{*}fills"), styles.find("{*}cellXfs")
            _child(_child(_child(fills, "fill"), "patternFill", patternType="solid"), "fgColor", rgb=f"FF{colour}")
            marked = copy.deepcopy(formats[int(style)])
            marked.attrib.update({"fillId": str(len(fills) - 1), "applyFill": "1"})
            formats.append(marked)
            for table in (fills, formats):
                table.set("count", str(len(table)))
            self.marked_styles[style, colour] = str(len(formats) - 1)
        return self.marked_styles[style, colour]

    def _drop_calculation_chain(self) -> None:
        """Excel reports a file as damaged if this list names a cell with no formula, and rebuilds it if it is gone."""
        if self.dropped or not (path := self._linked("calcChain")):
            return
        self.dropped.add(path)
        for part, attribute in ((LINKS, "Type"), (CONTENT_TYPES, "PartName")):
            for entry in list(self._part(part)):
                if "calcChain" in entry.get(attribute, ""):
                    self._part(part).remove(entry)

    def ask_to_recalculate(self) -> None:
        workbook = self._part(WORKBOOK)
        settings = workbook.find("{*}calcPr")
        if settings is None:
            previous = [each for each in workbook.iterfind("*") if local_name(each.tag) in BEFORE_CALCULATION][-1]
            previous.addnext(settings := _child(workbook, "calcPr"))
        settings.set("fullCalcOnLoad", "1")

    def save(self, file: IO[bytes]) -> None:
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as out:
            for name in dict.fromkeys(self.archive.namelist()):
                if name in self.edited:
                    out.writestr(name, etree.tostring(self.edited[name], encoding="UTF-8", standalone=True))
                elif name not in self.dropped:
                    out.writestr(name, self.archive.read(name))
