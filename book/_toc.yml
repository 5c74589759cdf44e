format: jb-book
root: index
parts:
  - caption: Before you begin
    chapters:
      - file: routes
  - caption: Part I. Lifetimes
    numbered: 2
    chapters:
      - file: 01-probability
      - file: 02-lifetimes
  - caption: Part II. Life data
    numbered: 2
    chapters:
      - file: 03-fitting
      - file: 04-censoring
      - file: 05-accelerated
  - caption: Part III. Coherent systems
    numbered: 2
    chapters:
      - file: 06-structure
      - file: 07-system-reliability
      - file: 08-signatures
  - caption: Part IV. Importance
    numbered: 2
    chapters:
      - file: 09-importance
      - file: 10-lifetime-importance
  - caption: Part V. Ageing and dependence
    numbered: 2
    chapters:
      - file: 11-ageing
      - file: 12-inheritance
      - file: 13-dependence
  - caption: Part VI. Availability
    numbered: 2
    chapters:
      - file: 14-competing-modes
      - file: 15-stop-log
  - caption: Appendices
    chapters:
      - file: glossary
      - file: notation
      - file: concepts
      - file: reference/index
        sections:
          - file: reference/lifetimes
          - file: reference/life-data
          - file: reference/systems
          - file: reference/availability
          - file: reference/figures
          - file: reference/commands
      - file: notes-on-the-sources
      - file: bibliography
