site_name: thermo_ift
site_description: Tension of liquid interfaces for thermo and chemicals
strict: true

theme:
  name: readthedocs
  highlightjs: false  # it would be fetched from the web

nav:
  - index.md
  - Guide:
      - using.md
      - choosing.md
      - thermo.md
      - pressure.md
      - own-data.md
      - batch.md
      - cli.md
      - plots.md
      - examples.md
  - Models:
      - wang-anderko.md
      - solubility.md
      - oil-blends.md
      - surface.md
      - salts.md
      - electrolytes.md
      - gradient-theory.md
  - Reference:
      - api.md
      - accuracy.md
      - speed.md
      - tables.md
      - architecture.md

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            docstring_style: numpy
            docstring_section_style: list
            heading_level: 3
            inherited_members: true
            filters: ["!^_"]
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            show_bases: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false
