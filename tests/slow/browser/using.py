"""What a person does on the page."""

import pytest

TODAY = "2027-03-01"


def drop(page, files):
    """Drop files on the page. `files` holds each one's text or bytes, by its name."""
    carried = page.evaluate_handle(
        """files => {
            const carried = new DataTransfer();
            for (const [name, content] of files) {
                carried.items.add(new File([content.map ? new Uint8Array(content) : content], name));
            }
            return carried;
        }""",
        [[name, content if isinstance(content, str) else list(content)] for name, content in files.items()],
    )
    page.dispatch_event("main", "drop", {"dataTransfer": carried})


def downloaded(page, button):
    with page.expect_download() as download:
        page.get_by_role("button", name=button).click()
    return download.value


def tab_to(page, selector):
    for _ in range(100):
        page.keyboard.press("Tab")
        if page.locator(f"{selector}:focus").count():
            return
    pytest.fail(f"Tab never reaches {selector}.")


def every_control_has_a_name(page):
    controls = "[...document.querySelectorAll('input, select, textarea')]"
    return page.evaluate(f"{controls}.every(one => one.labels.length || one.ariaLabel)")
