"""Building the .xlam file. The same sources always give the same bytes."""

import io
import re
import tempfile
import zipfile
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, tostring

from pyopenvba import ExcelFile
from pyopenvba.vba import VBAModuleKind

from dfa_engine.errors import InputError
from dfa_engine.excel.addin.amendments import amend
from dfa_engine.excel.addin.places import VBA_ENCODING, our_folder, xlwings_file
from dfa_engine.excel.buttons import CONTROLS, TAB, Control, Menu
from dfa_engine.files import destination, rehearse_writing, write_whole
from dfa_engine.version import PRODUCT
from dfa_engine.workbook.saving import require_suffix, writing

RIBBON_PART = "customUI/customUI14.xml"

_OUR_TAB = b'id="DfaTab"'
_PROPERTIES_PART = "docProps/core.xml"
_AUTHORS = re.compile(rb"(<dc:creator>|<cp:lastModifiedBy>)[^<]*")
_RELATIONSHIPS_PART = "_rels/.rels"
_RIBBON_RELATIONSHIP = (
    f'<Relationship Id="ribbon" Target="{RIBBON_PART}" '
    'Type="http://schemas.microsoft.com/office/2007/relationships/ui/extensibility"/>'
)


def build(path: Path) -> None:
    require_suffix(path, ".xlam")
    with writing(path):  # the build itself needs room for a temporary file
        rehearse_writing(path)
        check_addin_target(destination(path))
        write_whole(path, addin_bytes())


def addin_bytes() -> bytes:
    parts = _parts_with_vba()
    parts[RIBBON_PART] = ribbon_xml()
    parts[_PROPERTIES_PART] = _AUTHORS.sub(rb"\1" + PRODUCT.encode(), parts[_PROPERTIES_PART])
    end = b"</Relationships>"
    parts[_RELATIONSHIPS_PART] = parts[_RELATIONSHIPS_PART].replace(
        end, _RIBBON_RELATIONSHIP.encode() + end
    )
    target = io.BytesIO()
    with zipfile.ZipFile(target, "w") as package:
        for name, content in parts.items():
            entry = zipfile.ZipInfo(name)  # dated 1980
            entry.create_system = 0  # on every platform
            package.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return target.getvalue()


def check_addin_target(path: Path) -> None:
    if path.exists() and not is_our_addin(path):
        raise InputError(f"{path} already exists and is not our add-in, so it is left as it is.")


def is_our_addin(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as package:
            return _OUR_TAB in package.read(RIBBON_PART)
    except (zipfile.BadZipFile, KeyError, FileNotFoundError, IsADirectoryError):
        return False
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from error


def _modules() -> dict[str, tuple[str, VBAModuleKind]]:
    from dfa_engine.excel.functions.wrappers import MODULE, wrapper_module

    theirs = xlwings_file("xlwings_custom_addin.bas").read_text(VBA_ENCODING)
    dictionary = xlwings_file("addin/Dictionary.cls").read_text(VBA_ENCODING)
    ours = {path.stem: path.read_text("utf-8") for path in sorted(our_folder().glob("*.bas"))}
    ours["DfaRibbon"] += callbacks()
    return {
        **{name: (text, VBAModuleKind.standard) for name, text in ours.items()},
        MODULE: (wrapper_module(), VBAModuleKind.standard),
        "xlwings": (amend(theirs), VBAModuleKind.standard),
        "Dictionary": (dictionary, VBAModuleKind.other),  # xlwings needs it to compile on a Mac
    }


def _parts_with_vba() -> dict[str, bytes]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "addin.xlam")
        with ExcelFile.create_new(path) as workbook:
            project = workbook.vba_project()
            for name, (source, kind) in _modules().items():
                project.add_module(name, source.replace("\n", "\r\n"), kind=kind)
            project.delete_module("Module1")
            workbook.save()
        with zipfile.ZipFile(path) as package:
            return {name: package.read(name) for name in package.namelist()}


_NAMESPACE = "http://schemas.microsoft.com/office/2009/07/customui"


def ribbon_xml() -> bytes:
    root = Element("customUI", xmlns=_NAMESPACE)
    tabs = SubElement(SubElement(root, "ribbon"), "tabs")
    tab = SubElement(tabs, "tab", id="DfaTab", label="DFA")
    for (name, label), items in TAB.items():
        group = SubElement(tab, "group", id=f"Dfa{name}Group", label=label)
        group.extend(map(_element, items))
    xml: bytes = tostring(root, "UTF-8", xml_declaration=True)
    return xml


def callbacks() -> str:
    """They follow the text of ``DfaRibbon.bas``, which has the two ways to start."""
    return "".join(
        f"\nPublic Sub Dfa{name}(control As Object)\n"
        f"    {'StartAction' if control.needs_workbook else 'StartWithAnyWorkbook'} "
        f"\"click('{name}')\"\nEnd Sub\n"
        for name, control in CONTROLS.items()
    )


def _element(item: Control | Menu | str) -> Element:
    if isinstance(item, str):
        return Element("menuSeparator", id=f"Dfa{item}", title=item)
    button, kind = item.button, "menu" if isinstance(item, Menu) else "button"
    attributes = {
        "id": f"Dfa{button.name}{kind.capitalize()}",
        "label": button.label,
        "size": "large" * button.is_large,
        "imageMso": button.image,
        "screentip": button.label,
        "supertip": button.tip,
        "onAction": f"Dfa{button.name}" * isinstance(item, Control),
    }
    element = Element(kind, {name: value for name, value in attributes.items() if value})
    if isinstance(item, Menu):
        element.extend(map(_element, item.items))
    return element
