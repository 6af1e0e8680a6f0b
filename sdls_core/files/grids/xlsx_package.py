"""Where the parts of an .xlsx file are, and what its workbook part says (ECMA-376, parts 1 and 2).

Only `_rels/.rels` has a fixed name. It leads to the workbook, whose own links lead to the rest. Case does not matter.
"""

import io
import posixpath
import zipfile
from typing import IO, Any, NamedTuple
from urllib.parse import unquote

from defusedxml import ElementTree

from ..access import archive_names, reading

ROOT_LINKS, CONTENT_TYPES, USUAL_WORKBOOK = "_rels/.rels", "[Content_Types].xml", "xl/workbook.xml"
USUAL_PARTS = {"sharedStrings": "xl/sharedStrings.xml", "styles": "xl/styles.xml"}
TRUE, FALSE = ("1", "true"), ("0", "false")


class SheetPart(NamedTuple):
    name: str
    path: str  # of its XML within the zip file
    is_hidden: bool


class Calculation(NamedTuple):
    """From the workbook's `calcPr`."""

    is_manual: bool  # Excel recalculates only when it is told to
    rounds_as_shown: bool  # "Set precision as displayed"
    is_stale: bool  # cells changed after the formulas were last calculated
    never_calculated: bool  # a library wrote it, and asks Excel to calculate it on opening

    @classmethod
    def of(cls, settings: dict[str, str]) -> "Calculation":
        """Our own copies ask for a calculation too. They say that it is incomplete, with a calcId of 0 if none ran."""
        is_manual, is_ours = settings.get("calcMode") == "manual", settings.get("calcCompleted") in FALSE
        return cls(
            is_manual=is_manual,
            rounds_as_shown=settings.get("fullPrecision") in FALSE,
            is_stale=is_ours or (is_manual and settings.get("calcOnSave") in FALSE),
            never_calculated=settings.get("fullCalcOnLoad") in TRUE and (not is_ours or settings.get("calcId") == "0"),
        )


def local_name(tag: str) -> str:
    return tag.rpartition("}")[2]


def _kind(link: Any) -> str:
    return posixpath.basename(link.get("Type", ""))


class Package:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.archive = archive
        self.names = {name.casefold(): name for name in archive.namelist()}
        self.content_types = self.find(CONTENT_TYPES)
        root = self.find(ROOT_LINKS)
        targets = [link.get("Target") for link in self._parse(root) if _kind(link) == "officeDocument"] if root else []
        self.workbook = self.find(targets[0] if targets else USUAL_WORKBOOK)
        self.folder, name = posixpath.split(self.workbook)
        self.links = self.find(f"_rels/{name}.rels", self.folder)

    def find(self, target: str, folder: str = "") -> str:
        """The part's name in the archive, or "" if there is none."""
        path = posixpath.normpath(posixpath.join("/", folder, target)).lstrip("/").casefold()
        return self.names.get(path) or self.names.get(unquote(path), "")

    def _parse(self, path: str) -> Any:
        return ElementTree.fromstring(self.archive.read(path))

    @property
    def is_workbook(self) -> bool:
        """A Word file has a main part too."""
        if not (self.workbook.casefold().endswith(".xml") and self.links):
            return False
        return local_name(self._parse(self.workbook).tag) == "workbook"

    def linked(self, kind: str) -> str:
        links = (link for link in self._parse(self.links) if _kind(link) == kind)
        return next((self.find(link.get("Target"), self.folder) for link in links), "")

    def sheets(self) -> list[SheetPart]:
        links, sheets = {link.get("Id"): link for link in self._parse(self.links)}, []
        for sheet in self._parse(self.workbook).iterfind("{*}sheets/{*}sheet"):
            link = links[next(value for key, value in sheet.attrib.items() if local_name(key) == "id")]
            if _kind(link) == "worksheet":
                path = self.find(link.attrib["Target"], self.folder)
                sheets.append(SheetPart(sheet.attrib["name"], path, sheet.get("state", "visible") != "visible"))
        return sheets

    def calculation(self) -> Calculation:
        settings = self._parse(self.workbook).find("{*}calcPr")
        return Calculation.of({} if settings is None else settings.attrib)

    def under_usual_names(self) -> IO[bytes] | None:
        """A copy for the readers of values, which look for parts by name. None if they would find them as it is."""
        links, renamed = self._parse(self.links), {self.workbook: USUAL_WORKBOOK}
        is_usual = self.workbook == USUAL_WORKBOOK and self.links == "xl/_rels/workbook.xml.rels"
        for number, link in enumerate(links):
            if _kind(link) in ("worksheet", *USUAL_PARTS) and (path := self.find(link.get("Target"), self.folder)):
                as_linked = posixpath.normpath(posixpath.join("/xl", link.get("Target"))).lstrip("/")
                is_usual &= path == as_linked == USUAL_PARTS.get(_kind(link), path) and path.startswith("xl/")
                renamed[path] = USUAL_PARTS.get(_kind(link), f"xl/worksheets/sheet{number}.xml")
                link.set("Target", renamed[path].removeprefix("xl/"))
        if is_usual:
            return None
        types = self._parse(self.content_types)
        for entry in types:
            if new := renamed.get(self.find(entry.get("PartName", ""))):
                entry.set("PartName", f"/{new}")
        with zipfile.ZipFile(file := io.BytesIO(), "w") as copy:
            copy.writestr(CONTENT_TYPES, ElementTree.tostring(types))
            copy.writestr("xl/_rels/workbook.xml.rels", ElementTree.tostring(links))
            copy.writestr(ROOT_LINKS, _USUAL_ROOT)
            for old, new in renamed.items():
                copy.writestr(new, self.archive.read(old))
        return file


_USUAL_ROOT = (
    '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"><Relationship Id="rId1" '
    'Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/officeDocument" '
    f'Target="{USUAL_WORKBOOK}"/></Relationships>'
)


def is_workbook(file: IO[bytes]) -> bool:
    if not archive_names(file):
        return False
    with reading("workbook"), zipfile.ZipFile(file) as archive:
        found = Package(archive).is_workbook
    file.seek(0)
    return found
