"""A form that turns an uploaded file into a report, in a live notebook."""

import base64
import io
import os
from html import escape
from typing import Any

from wearout._errors import InputError
from wearout.display._explorer import STATIC_SWITCH
from wearout.display._report import report

_CHOICES: dict[str, tuple[str, dict[str, object]]] = {
    "decimal": ("Decimal mark", {"Point": ".", "Comma": ","}),
    "day_first": ("03/04/2020 is in", {"April": True, "March": False}),
    "total_row": ("The last row is", {"A total": True, "A record": False}),
}
_TEXTS = {
    "time": "Time column",
    "status": "Status column",
    "failed_values": "Code for a failure",
    "end": "Still running on (YYYY-MM-DD)",
    "sheet": "Sheet",
    "preventive_cost": "Cost of a planned change",
    "failure_cost": "Cost of a failure",
}


def upload_form() -> Any:
    """An ipywidgets form: choose a file, and get its :func:`report` with a link to save it.

    The file goes only to the kernel that runs the notebook, and is not written to disk.
    """
    if os.environ.get(STATIC_SWITCH):
        from IPython import display

        show: Any = display.HTML
        return show("<p><i>In Jupyter, a form with an Upload button appears here.</i></p>")
    import ipywidgets as widgets

    look = {"style": {"description_width": "16em"}, "layout": {"width": "32em", "max_width": "95%"}}
    upload, result = widgets.FileUpload(accept=".csv,.tsv,.txt,.xlsx"), widgets.HTML()
    fields = {
        name: widgets.Text(
            description=label, placeholder="optional", continuous_update=False, **look
        )
        for name, label in _TEXTS.items()
    }
    for name, (label, options) in _CHOICES.items():
        fields[name] = widgets.Dropdown(
            description=label, options={"Work it out": "", **options}, **look
        )

    def update(_change: object) -> None:
        if not upload.value:
            return
        result.value = "Working..."
        file = io.BytesIO(upload.value[0]["content"])
        file.name = upload.value[0]["name"]
        try:
            found = report(file, **_arguments({name: box.value for name, box in fields.items()}))
        except Exception as error:  # a callback's error would otherwise go only to the log
            result.value = f'<p role="alert"><b>{escape(str(error))}</b></p>'
            return
        page = base64.b64encode(found.html.encode("utf-8", "xmlcharrefreplace")).decode("ascii")
        link = f'<a download="report.html" href="data:text/html;base64,{page}">'
        result.value = f"{link}<u>Save this report</u></a>{found._repr_html_()}"

    for box in (upload, *fields.values()):
        box.observe(update, names="value")
    return widgets.VBox([upload, *fields.values(), result]).add_class("wearout-upload")


def _arguments(values: dict[str, Any]) -> dict[str, Any]:
    given = {name: value for name, value in values.items() if str(value).strip()}
    for name in {"preventive_cost", "failure_cost"} & set(given):
        try:
            given[name] = float(given[name])
        except ValueError:
            raise InputError(f"{_TEXTS[name]}: write a plain number, such as 1500.5.") from None
    return given
