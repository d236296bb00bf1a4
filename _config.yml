title: Pricing flexible demand
author: The gridlib developers
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [_build, ".*", "**/.*", gridlib, tests]

execute:
  execute_notebooks: "off" # for MyST-NB: the extension below has run them, see book/tools/cache.py
  stderr_output: warn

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
    - sphinx.ext.githubpages # writes .nojekyll, without which a branch hides _static
    - sphinx.ext.napoleon
    - sphinx-mathjax-offline
  local_extensions:
    book.tools.extension: .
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
    copybutton_exclude: ".linenos, .gp, .go" # prompts and output
    html_context: { default_mode: auto }
    html_use_index: false
    html_domain_indices: false
    html_static_path: [book/_static]
    html_css_files: [book.css]
    html_js_files: [[drawer.js, { defer: defer }], [search-excerpts.js, { defer: defer }]]
    html_theme_options:
      navbar_persistent: []
      home_page_in_toc: true
      use_fullscreen_button: false
      search_bar_text: Search this book...
      extra_footer: >-
        An independent companion to
        <a href="https://arxiv.org/abs/2407.09948">arXiv:2407.09948</a>,
        not written or endorsed by the paper's authors.
