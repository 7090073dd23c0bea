# The repository's address, such as https://github.com/OWNER/NAME. With it every
# chapter gets launch buttons. BTRW_REPOSITORY_URL, if set, fills it in.
repository:
  url: ""
  branch: main

launch_buttons:
  jupyterhub_url: ""  # your hub's address, if you have one
  binderhub_url: https://mybinder.org
  notebook_interface: jupyterlab

title: "The Bold and the Timorous Walker"
author: the btrw-helpers authors
copyright: "2026"

only_build_toc_files: true
# only_build_toc_files overlooks dot-folders such as .venv.
exclude_patterns: [".*", ".*/**", "book/handouts", "node_modules"]

execute:
  execute_notebooks: cache  # ours, which also watches the package. `force` runs them all.
  raise_on_error: true
  show_tb: true
  stderr_output: error
  timeout: 600

parse:
  myst_enable_extensions: [dollarmath]

html:
  # The site's address, if it is not the repository's own on GitHub Pages.
  # BTRW_SITE_URL, if set, fills it in.
  baseurl: ""
  extra_footer: Text and figures CC BY 4.0. Code MIT.

latex:
  latex_engine: xelatex
  latex_documents:
    targetname: book.tex

sphinx:
  extra_extensions:
    - sphinx.ext.autodoc
    - sphinx.ext.napoleon
    - sphinx.ext.viewcode
    - sphinx-mathjax-offline
    - btrw_site
  recursive_update: true
  config:
    language: en
    # Where a reader's browser gets Matplotlib and SciPy, if not from Pyodide's makers.
    # btrw_pyodide_url: https://example.org/pyodide/
    nb_merge_streams: true
    nb_code_prompt_show: Show code
    nb_code_prompt_hide: Hide code
    myst_heading_anchors: 3
    default_role: literal
    add_module_names: false
    autodoc_member_order: bysource
    autodoc_typehints: none
    # So that one entry can describe several names, as in "x, y".
    napoleon_custom_sections: [[Attributes, params_style]]
    napoleon_use_param: false
    napoleon_attr_annotations: false
    napoleon_use_rtype: false
    toc_object_entries_show_parents: hide
    viewcode_follow_imported_members: false
    html_context: {default_mode: auto}
    html_use_index: false
    html_domain_indices: false
    latex_domain_indices: false
    html_theme_options:
      use_fullscreen_button: false
      show_toc_level: 2
      pygments_light_style: a11y-high-contrast-light
      pygments_dark_style: a11y-high-contrast-dark
      logo:
        alt_text: A path inside its widening envelope
    mathjax3_config:
      # Font matching measures wrongly inside a closed fold.
      chtml: {matchFontHeight: false, scale: 1.05}
      # A screen reader still gets each formula, but Tab does not stop at it.
      options: {menuOptions: {settings: {inTabOrder: false}}}
