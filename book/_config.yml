# Build with `relteach book`, which adds relteach's own extension and runs every page.
title: Reliability Engineering
author: ""
copyright: ""
only_build_toc_files: true

execute:
  timeout: 300

parse:
  myst_enable_extensions: [attrs_block, colon_fence, deflist, dollarmath]

html:
  favicon: _static/mark.svg
  home_page_in_navbar: true

sphinx:
  extra_extensions:
    - sphinx_proof
    - sphinx_exercise
    - relteach.explorers._extension
    - relteach.publish._downloads
    - relteach.publish._practice._extension
    - relteach.publish._reference
  config:
    project: Reliability Engineering
    language: en
    html_show_copyright: false
    html_copy_source: false
    html_use_index: false
    html_domain_indices: false
    # Summaries are fetched page by page, which a browser refuses to do from disk.
    html_show_search_summary: false
    html_context: {default_mode: auto}
    html_theme_options:
      home_page_in_toc: true
      navbar_persistent: []
      use_download_button: false
      use_fullscreen_button: false
      search_bar_text: Search the book
      toc_title: On this page
      footer_content_items: [extra-footer.html]
      extra_footer: Part of relteach. Every figure and result was computed when this page was built.
    numfig_format: {figure: Figure %s}
    proof_minimal_theme: true
    exercise_style: solution_follow_exercise
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
