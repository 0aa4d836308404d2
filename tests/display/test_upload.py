"""The form, sent what a browser would send. It runs on ipywidgets 7 and 8."""

import ipywidgets

from wearout.display import upload_form


def part(form, kind, description=""):
    boxes = [box for box in form.children if isinstance(box, kind)]
    return next((box for box in boxes if description in box.description), None)


def send(form, content):
    about = {"name": "log.csv", "type": "", "size": len(content), "last_modified": 0}
    state = {"value": [about | {"content": memoryview(content)}]}
    if ipywidgets.__version__.startswith("7"):
        state = {"metadata": [about], "data": [memoryview(content)], "_counter": 1}
    part(form, ipywidgets.FileUpload).set_state(state)


def said(form):
    return form.children[-1].value


def test_it_asks_and_then_reports():
    form = upload_form()
    send(form, b"time,status\n5,2\n9,2\n14,2\n20,1")
    assert "failed_values" in said(form)
    part(form, ipywidgets.Text, "Code").value = "2"
    assert "3 ended in failure" in said(form)


def test_an_upload_that_never_arrives_cannot_leave_an_old_report_showing():
    form = upload_form()
    send(form, b"hours\n5\n9\n14")
    assert "3 lives" in said(form)
    assert part(form, ipywidgets.FileUpload) is None
    part(form, ipywidgets.Button, "Another").click()
    assert "3 lives" not in said(form)
    assert "above 10 MB" in said(form)
    send(form, b"hours\n5\n9\n14\n20")
    assert "4 lives" in said(form)


def test_a_file_can_be_named_instead(tmp_path):
    (tmp_path / "big.csv").write_text("hours\n5\n9\n14")
    form = upload_form()
    name = part(form, ipywidgets.Text, "name of a file")
    name.value = f'"{tmp_path / "big.csv"}"'
    assert "3 lives" in said(form)
    name.value = "<b>missing.csv"
    assert "&lt;b&gt;missing.csv" in said(form)
    name.value = ""
    assert "No file has arrived" in said(form)
