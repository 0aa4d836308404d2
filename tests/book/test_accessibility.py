import pytest
from axe_playwright_python.sync_playwright import Axe

from wearout.publish.contents import pages

UNFOLD = """() => {
    document.head.appendChild(document.createElement("style")).textContent =
        "*, ::before, ::after { transition: none !important; animation: none !important }";
    document.querySelectorAll("details").forEach(details => details.open = true);
    document.querySelectorAll(".toggle-hidden").forEach(e => e.classList.remove("toggle-hidden"));
}"""
REACHABLE = """[...document.querySelectorAll("pre")].every(
    code => code.scrollWidth <= code.clientWidth || code.tabIndex === 0)"""


AXE = Axe().axe_script
# Only the rules that can find a serious fault. Preloading would fetch the styles, not from a disk.
RUN = """() => axe.run({
    runOnly: axe._audit.rules
        .filter(rule => rule.enabled && !rule.tags.includes("experimental"))
        .filter(rule => !["minor", "moderate"].includes(rule.impact))
        .map(rule => rule.id),
    preload: false,
    resultTypes: ["violations"],
}).then(found => found.violations.flatMap(v => v.nodes.map(n => [v.id, n.html.slice(0, 200)])))"""


def faults(page):
    page.evaluate(AXE)
    return page.evaluate(RUN)


@pytest.mark.parametrize(("scheme", "width"), [("light", 1300), ("dark", 390)])
@pytest.mark.parametrize("name", [*(p.name for p in pages()), "search", "genindex", "py-modindex"])
def test_axe_finds_no_serious_fault(visit, name, scheme, width):
    page = visit(name, width=width, scheme=scheme)
    page.evaluate(UNFOLD)
    page.wait_for_function(REACHABLE)
    assert faults(page) == []


def test_axe_sees_a_fault_that_is_there(visit):
    page = visit("book/index")
    page.evaluate("document.querySelector('article p').style.color = '#ddd'")
    assert "color-contrast" in dict(faults(page))


def test_an_explorer_works_by_keyboard_and_announces_its_readouts(visit):
    page = visit("chapters/replacement")
    status = page.locator(".explorer").get_by_role("status")
    heard = [status.inner_text()]
    page.get_by_role("slider", name="New runner").focus()
    for key in ("ArrowRight", "ArrowRight", "ArrowDown"):  # two sliders, then a list
        page.keyboard.press(key)
        heard.append(status.inner_text())
        page.keyboard.press("Tab")
    assert len(set(heard)) == 4
