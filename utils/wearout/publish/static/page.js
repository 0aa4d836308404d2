// Repairs to the theme, on every page.

// Search fetches each page for its excerpt, which a browser refuses to do from a disk.
DOCUMENTATION_OPTIONS.SHOW_SEARCH_SUMMARY = location.protocol !== "file:";

// The theme lets the keyboard into code that scrolls, but finds it only on loading and resizing.
for (const kind of ["toggle", "click"]) {
  document.addEventListener(
    kind,
    (event) => event.target.closest?.("details, .toggle") && window.dispatchEvent(new Event("resize")),
    true,
  );
}

// A host that calls a notebook JSON would have the browser show it, and not save it.
document.addEventListener("DOMContentLoaded", () => {
  document.querySelector("a.btn-download-notebook")?.setAttribute("download", "");
});
