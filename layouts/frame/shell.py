"""The document around every page."""

from dash import dcc, html

INDEX = """<!DOCTYPE html>
<html lang="en">
  <head>
    {%metas%}
    <title>{%title%}</title>
    <link rel="icon" href="data:,">
    {%css%}
  </head>
  <body>
    <noscript>Coexist needs JavaScript. Its numbers are also at api/v1/.</noscript>
    {%app_entry%}
    {%config%}
    {%scripts%}
    {%renderer%}
  </body>
</html>"""


def root() -> html.Div:
    page = html.Div(id="page", disable_n_clicks=True)
    return html.Div([dcc.Location(id="address", refresh=False), dcc.Store(id="endpoints"), page])


def not_found(home: str) -> html.Main:
    return html.Main(
        [html.H1("There is no page at this address"), html.A("Open the explorer", href=home)],
        className="not-found ready",
    )
