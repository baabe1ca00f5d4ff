"""The ribbon's XML, and the VBA that its buttons call."""

from xml.etree.ElementTree import Element, SubElement, tostring

from dfa_engine.excel.buttons import CONTROLS, TAB, Control, Menu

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
