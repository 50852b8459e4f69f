"""Sphinx's settings for the book."""

from typing import Any

from docutils import nodes

project = html_title = "mkoa"
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx-mathjax-offline"]
extensions += ["paper_links"]  # in this folder
html_theme = "sphinx_book_theme"
html_theme_options = {
    "use_download_button": True,
    "max_navbar_depth": 1,
    "footer_content_items": [],  # no line for an author or a copyright
    # A Search box here adds a second header, whose hidden buttons take over the two menus.
    "navbar_persistent": [],
}
html_sidebars = {
    "**": ["navbar-logo.html", "search-button-field.html", "pdf-link.html", "sbt-sidebar-nav.html"]
}
templates_path = ["templates"]
html_static_path = ["static"]
html_css_files = ["book.css"]
html_js_files = ["contents.js", "fit.js", "quiz.js", "sliders.js"]
html_sourcelink_suffix = ""
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
nb_execution_mode = "off"  # the notebooks are committed with their outputs
nb_render_markdown_format = "myst"
nb_merge_streams = True
autodoc_typehints = "none"
autodoc_member_order = "bysource"
exclude_patterns = ["README.md"]  # index.md includes it


def keep_formulas_whole(app: Any, page: Any) -> None:
    """Sphinx would wrap a formula of several lines in `split`, where its number is not allowed."""
    for formula in page.findall(nodes.math_block):
        formula[:] = [nodes.Text(rf"\[{formula.astext()}\]")]
        formula["nowrap"] = formula["no-wrap"] = True


def setup(app: Any) -> None:
    app.connect("doctree-read", keep_formulas_whole)
