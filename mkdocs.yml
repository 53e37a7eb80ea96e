site_name: pvmix
site_description: The most valuable mix of solar layouts for a site, with a proof of optimality
strict: true
use_directory_urls: false  # so that the pages also open from a folder
exclude_docs: |
  *.py
  __pycache__/
  /midday-dip.html
hooks: [docs/hooks.py]
watch: [data_lake/README.md, pvmix]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

# Web fonts, `repo_url` and the `offline` plugin would each make the pages call another host.
theme:
  name: material
  font: false
  palette: {primary: blue grey, accent: deep orange}
  features: [content.code.copy, navigation.footer, navigation.sections, navigation.tabs]
extra:
  generator: false
extra_css: [manual.css]

markdown_extensions:
  - sane_lists
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      # The anchors that GitHub makes, so that one link serves the site and the repository.
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            preload_modules: [model]  # the home of InputError
            heading_level: 3
            show_root_heading: true
            show_source: false
            show_bases: false
            show_labels: false
            show_if_no_docstring: false
            inherited_members: true
            members_order: source
            separate_signature: true
            merge_init_into_class: true
            docstring_section_style: list
            filters: ["!^_"]

nav:
  - Home: index.md
  - Tutorial: tutorial.md
  - How to:
      - Value your own design: how-to/value-a-design.md
      - Turn yearly targets into prices: how-to/prices-from-targets.md
      - Weigh several price forecasts: how-to/weigh-forecasts.md
      - Run a sensitivity: how-to/run-a-sensitivity.md
      - Add a battery: how-to/add-a-battery.md
      - Size a roof: how-to/size-a-roof.md
  - Topics:
      - Inputs:
          - inputs.md
          - weather-files.md
          - wind.md
          - load-files.md
          - land.md
      - Solar farms:
          - physics.md
          - meter.md
          - finance.md
          - battery.md
          - hybrid.md
          - market.md
      - Homes and factories:
          - sites.md
          - tariffs.md
          - incentives.md
          - uncertainty.md
      - Results:
          - app.md
          - report.md
          - workbook.md
          - studies.md
          - regulation.md
  - Reference:
      - usage.md
      - study.md
      - api.md
      - data_lake/README.md
      - glossary.md
  - Methods:
      - methods.md
      - maths.md
      - benchmarks.md
  - Development:
      - architecture.md
      - extending.md
