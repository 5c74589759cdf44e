format: jb-book
root: index
parts:
  - caption: Part III. Coherent systems
    numbered: 2
    chapters:
      - file: 06-structure
      - file: 07-system-reliability
  - caption: Part IV. Importance
    numbered: 2
    chapters:
      - file: 09-importance
  - caption: Appendices
    chapters:
      - file: concepts
      - file: notes-on-the-sources
      - file: bibliography
