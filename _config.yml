title: Pricing flexible demand
author: The gridlib developers
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [_build, ".*", "**/.*", gridlib, tests]

execute:
  execute_notebooks: force
  stderr_output: warn
  timeout: 600 # seconds for one cell

parse:
  myst_enable_extensions: [colon_fence, deflist, dollarmath]

latex:
  latex_engine: xelatex
  use_jupyterbook_latex: false
  latex_documents:
    targetname: gridlib.tex

sphinx:
  extra_extensions:
    - sphinx.ext.autodoc
    - sphinx.ext.napoleon
    - sphinx-mathjax-offline
    - sphinx_exercise
  local_extensions:
    book._ext.addresses: .
    book._ext.boxes: .
    book._ext.cells: .
    book._ext.claims_page: .
    book._ext.downloads: .
    book._ext.equations: .
    book._ext.equations_page: .
    book._ext.execution: .
    book._ext.exercises: .
    book._ext.formulas: .
    book._ext.generated: .
    book._ext.ledger: .
    book._ext.library: .
    book._ext.live: .
    book._ext.mentions: .
    book._ext.no_thebe: .
    book._ext.outputs: .
    book._ext.pdf: .
    book._ext.repository: .
  config:
    project: gridlib
    autodoc_member_order: bysource
    autodoc_preserve_defaults: true
    autodoc_typehints: none
    add_module_names: false
    toc_object_entries: false
    napoleon_attr_annotations: false
    # These two print an entry such as "arrival, departure" once, and under both names.
    napoleon_use_param: false
    napoleon_custom_sections: [[Attributes, params_style]]
    myst_heading_anchors: 3
    nb_merge_streams: true
    nb_render_markdown_format: myst
    latex_additional_files: [book/_static/book.sty]
    today: An independent companion to arXiv:2407.09948 # shown on the PDF's title page
    latex_domain_indices: false
    latex_elements:
      papersize: a4paper
      pxunit: 0.6bp # a figure's labels are then about as large as the text
      extraclassoptions: oneside,openany
      fncychap: ""
      fvset: \fvset{fontsize=\footnotesize}
      makeindex: ""
      printindex: ""
      preamble: \usepackage{book}
    html_use_index: false
    html_domain_indices: false
    html_static_path: [book/_static]
    html_css_files: [book.css]
    html_theme_options:
      navbar_persistent: []
      home_page_in_toc: true
      use_fullscreen_button: false
      search_bar_text: Search this book...
      extra_footer: >-
        An independent companion to
        <a href="https://arxiv.org/abs/2407.09948">arXiv:2407.09948</a>,
        not written or endorsed by the paper's authors.
