"""The document around every page."""

from html import escape

from layouts.frame.site import reading_page
from layouts.view import Markup, el

_ADDRESSES = ("href", "data-address", "data-page")
# The notice needs no script and no other file, so whatever fails, it says what to try.
INDEX = """<!DOCTYPE html>
<html lang="en">
  <head>
    {%metas%}
    <title>{%title%}</title>
    <style>
      #react-entry-point { display: none; }
      #starting { max-width: 34em; margin: 0 auto; padding: 15vh 24px 0; }
      #starting { font: 16px/1.5 sans-serif; overflow-wrap: break-word; }
      #starting p { margin: 0 0 1em; }
      #starting .stuck { visibility: hidden; animation: stuck 0s 12s forwards; }
      @keyframes stuck { to { visibility: visible; } }
    </style>
    {%css%}
  </head>
  <body>
    <div id="starting" role="status">
      <p>Loading Coexist…</p>
      <p class="stuck">This is taking long. If nothing comes, reload the page, or
        <a href="" target="_blank">open it in a tab of its own</a>.</p>
    </div>
    <noscript>Coexist needs JavaScript. Its numbers are also at api/v1/.</noscript>
    {%app_entry%}
    {%config%}
    {%scripts%}
    {%renderer%}
  </body>
</html>"""


def as_html(text: str) -> str:
    """Dash fills its {%…%} one after another, so a user's text must hold none."""
    return escape(text).replace("{", "&#123;")


def head_tags(title: str, description: str, address: str, picture: str, icon: str) -> str:
    """What a chat or a course page shows of a link."""
    properties = {
        "og:type": "website",
        "og:site_name": "Coexist",
        "og:title": title,
        "og:description": description,
        "og:url": address,
        "og:image": picture,
        "og:image:alt": f"A picture of the page: {title}",
    }
    names = {"description": description, "twitter:card": "summary_large_image"}
    return "\n".join(
        [
            *(f'<meta name="{name}" content="{as_html(text)}">' for name, text in names.items()),
            *(f'<meta property="{n}" content="{as_html(text)}">' for n, text in properties.items()),
            f'<link rel="icon" href="{as_html(icon)}">',
        ]
    )


def under_prefix(markup: Markup, prefix: str) -> Markup:
    """Pages give addresses from the site's root. This suits them to a site under `prefix`."""
    if isinstance(markup, str) or not prefix:
        return markup
    tag, attributes, *children = markup
    moved = {
        name: prefix + attributes[name]
        for name in _ADDRESSES
        if attributes.get(name, "").startswith("/")
    }
    return [tag, attributes | moved, *(under_prefix(child, prefix) for child in children)]


def not_found() -> Markup:
    link = el("a", "Open the explorer", href="/")
    content = el("div.not-found", el("h2.title", "There is no page at this address"), link)
    return reading_page("", content, "Not found")
