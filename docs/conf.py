"""Settings of the manual. It builds without a network."""

import sys
from pathlib import Path

from sphinx_astropy.conf.v2 import *  # noqa: F403

from geodetic_astronomy import __version__

sys.path.insert(0, str(Path(__file__).parent / "_ext"))

project = "geodetic_astronomy"
author = "The geodetic_astronomy developers"
copyright = author
version = release = __version__

extensions = ["sphinx.ext.autodoc", "sphinx.ext.mathjax", "numpydoc", "sphinx_copybutton"]
extensions += ["pytest_doctestplus.sphinx.doctestplus", "generated_pages"]
intersphinx_mapping = {}
rst_epilog = ""
exclude_patterns = ["_build", "_ext"]
autodoc_member_order = "bysource"
autodoc_typehints = "none"
autoclass_content = "class"
numpydoc_show_class_members = False
numpydoc_xref_param_type = False
add_module_names = False
toc_object_entries_show_parents = "hide"

html_title = project
html_theme = "pydata_sphinx_theme"
html_theme_options = {
    "navbar_align": "left",
    "show_prev_next": False,
    "header_links_before_dropdown": 7,
}
html_static_path = []
html_favicon = html_logo = None
html_show_sourcelink = False
