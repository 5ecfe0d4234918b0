# Read by `municipop build`, which executes the notebooks and then runs Jupyter Book on a copy.
title: Projecting Brazil's Municipalities
author: The municipop contributors
only_build_toc_files: true
bibtex_bibfiles: [book/references.bib]

repository:
  # Give the address of your repository to get Binder and source buttons.
  url: ""
  branch: main

launch_buttons:
  notebook_interface: jupyterlab
  binderhub_url: https://mybinder.org

execute:
  execute_notebooks: "off" # papermill has run them

parse:
  myst_enable_extensions: [attrs_block, colon_fence, deflist, dollarmath]

html:
  # The address at which this edition will be served, if you know it. The PDF and the notebooks
  # then name it as the place to install the package from.
  baseurl: ""
  favicon: book/static/favicon.svg
  home_page_in_navbar: true

latex:
  use_jupyterbook_latex: false # the PDF is set by Typst

sphinx:
  recursive_update: false
  config:
    # Jupyter Book's usual extensions, less those that load scripts from other sites.
    extensions:
      - jupyter_book
      - myst_nb
      - sphinx.ext.autodoc
      - sphinx.ext.napoleon
      - sphinx.ext.viewcode
      - sphinx_book_theme
      - sphinx_comments
      - sphinx_copybutton
      - sphinx_design
      - sphinx_exercise
      - sphinx_external_toc
      - sphinx_togglebutton
      - sphinx-mathjax-offline
      - sphinxcontrib.bibtex
      - municipop_press.extension
    smartquotes_action: q # quotes alone, so that an option keeps its two hyphens
    add_module_names: false
    autodoc_preserve_defaults: true
    autodoc_typehints: none
    napoleon_google_docstring: false
    napoleon_use_param: false
    napoleon_use_rtype: false
    toc_object_entries_show_parents: hide
    bibtex_default_style: author_year
    bibtex_reference_style: author_year_round
    copybutton_exclude: .linenos, .gp, .go
    html_css_files: [book.css]
    html_js_files: [words.js, book.js, editions.js]
    html_static_path: [book/static]
    html_show_copyright: false
    nb_merge_streams: true
    viewcode_line_numbers: true
