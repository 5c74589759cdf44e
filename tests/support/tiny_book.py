"""Books of one chapter, for trying the builder."""

NOTEBOOK = "---\nfile_format: mystnb\nkernelspec: {name: python3, display_name: Python 3}\n---\n"
WITH_DOWNLOADS = """\
title: Tiny
sphinx:
  extra_extensions: [relteach.publish._downloads]
  config: {project: Tiny}
"""


def cell(code, tag=None):
    tags = f":tags: [{tag}]\n" if tag else ""
    return f"\n```{{code-cell}} ipython3\n{tags}{code}\n```\n"


def tiny_book(folder, chapter, config="title: Tiny\n"):
    folder.mkdir()
    (folder / "_config.yml").write_text(config)
    (folder / "_toc.yml").write_text(
        "format: jb-book\nroot: index\noptions: {numbered: 2}\nchapters:\n- file: 12-pumps\n"
    )
    (folder / "index.md").write_text("# Tiny\n")
    (folder / "12-pumps.md").write_text(f"{NOTEBOOK}# Pumps\n{chapter}", "utf-8")
    return folder


def snapshot(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}
