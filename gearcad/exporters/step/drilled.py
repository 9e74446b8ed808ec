"""A drilled part's solid. Only a CAD kernel can cut it, so OpenCASCADE writes it, and its entities are taken over."""

from __future__ import annotations

import io
import re
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from OCP.IFSelect import IFSelect_RetDone
from OCP.Interface import Interface_Static
from OCP.Message import Message, Message_Gravity
from OCP.StepBasic import StepBasic_ApplicationContext
from OCP.STEPCAFControl import STEPCAFControl_Controller, STEPCAFControl_Writer
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDocStd import TDocStd_Document
from OCP.XCAFDoc import XCAFDoc_DocumentTool

from gearcad.exporters.step.entities import Entities
from gearcad.geometry.parts import Part
from gearcad.solids.brep import brep_part

_SETTINGS = {
    "write.step.unit": "MM",
    "write.step.schema": "AP214IS",
    "write.surfacecurve.mode": "Off",  # Readers work out the curves in a face's parameters for themselves.
}
_KERNEL = threading.Lock()
_ENTITY = re.compile(r"^#(\d+) = ([^;]*);", re.MULTILINE)
_REFERENCE = re.compile(r"#(\d+)")


def add_drilled_solid(entities: Entities, part: Part, tolerance: float) -> int:
    written = dict(_ENTITY.findall(_kernel_text(part, tolerance)))
    (solid,) = (key for key, text in written.items() if text.startswith(("MANIFOLD_SOLID_BREP", "BREP_WITH_VOIDS")))
    waiting, numbers = [solid], {solid: entities.reserve(1)[0]}

    def renumbered(reference: re.Match[str]) -> str:
        if (key := reference[1]) not in numbers:
            (numbers[key],) = entities.reserve(1)
            waiting.append(key)
        return f"#{numbers[key]}"

    while waiting:
        key = waiting.pop()
        entities.write(f"#{numbers[key]}={_REFERENCE.sub(renumbered, written[key])};\n")
    return numbers[solid]


def _kernel_text(part: Part, tolerance: float) -> str:
    with _KERNEL, _settings():
        document = TDocStd_Document(TCollection_ExtendedString("XmlXCAF"))
        XCAFDoc_DocumentTool.SetLengthUnit_s(document, 0.001)
        label = XCAFDoc_DocumentTool.ShapeTool_s(document.Main()).AddShape(brep_part(part, tolerance), False)
        writer, stream = STEPCAFControl_Writer(), io.BytesIO()
        _skip_model_check(writer)
        if not writer.Transfer(label) or writer.WriteStream(stream) != IFSelect_RetDone:
            raise RuntimeError(f"OpenCASCADE could not write {part.name} as STEP.")
        return stream.getvalue().decode()


def _skip_model_check(writer: STEPCAFControl_Writer) -> None:
    """Has the writer check its model now, while that is cheap, since it does so only once.

    The check changes nothing in the file, and its time grows with the square of the number of edges round a face.
    """
    session, model = writer.ChangeWriter().WS(), writer.ChangeWriter().Model()
    session.SetModeStat(False)
    model.AddEntity(StepBasic_ApplicationContext())
    session.ComputeGraph()
    model.ClearEntities()


@contextmanager
def _settings() -> Iterator[None]:
    """The writer's settings and its chatter on standard output are global, so they are put back afterwards."""
    STEPCAFControl_Controller.Init_s()
    settings = {key: Interface_Static.CVal_s(key) for key in _SETTINGS}
    levels = [(printer, printer.GetTraceLevel()) for printer in Message.DefaultMessenger_s().Printers()]
    try:
        for key, value in _SETTINGS.items():
            Interface_Static.SetCVal_s(key, value)
        for printer, _ in levels:
            printer.SetTraceLevel(Message_Gravity.Message_Fail)
        yield
    finally:
        for key, value in settings.items():
            Interface_Static.SetCVal_s(key, value)
        for printer, level in levels:
            printer.SetTraceLevel(level)
