"""Using the first open timeline of a report with the mouse, and reading it."""


def place(page, share, row=".episodes"):
    """The point in a row of the timeline that lies a share of the way across."""
    band = page.locator(f".timeline {row}").first
    band.scroll_into_view_if_needed()
    across, down = page.locator(".timeline .axis").first.bounding_box(), band.bounding_box()
    return across["x"] + 0.5 + share * (across["width"] - 1), down["y"] + down["height"] / 2


def point_at(page, share, row=".episodes"):
    page.mouse.move(*place(page, share, row))


def drag(page, first, last, row=".episodes"):
    start, end = place(page, first, row), place(page, last, row)
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end)
    page.mouse.up()


def readings(page):
    return page.locator(".tick").all_text_contents()


def values(page):
    return page.locator("text.value").all_text_contents()


def facts(page):
    panel = page.locator(".facts").first
    names, texts = (panel.locator(tag).all_text_contents() for tag in ("dt", "dd"))
    return dict(zip(names, texts, strict=True))
