"""The manual is complete, and its examples work."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import click
import pytest
from markdown_it import MarkdownIt
from samples import BUNDLED, ROOT

import rankings
from rankings import glm
from rankings.cli import rankings_command
from rankings.core import config
from rankings.ingest import limits

PAGES = {page.stem: page for page in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]}
TEXT = {name: page.read_text(encoding="utf-8") for name, page in PAGES.items()}
COMMAND = re.compile(r"(?m)(?:^|bin/|run: )rankings ((?:(?! &&).)+)")


def examples(page):
    blocks = [token for token in MarkdownIt().parse(TEXT[page]) if token.type == "fence"]
    return [(*block.info.partition(" ")[::2], block.content) for block in blocks]


RUNNABLE = [
    page
    for page in PAGES
    if any(kind == "python" or COMMAND.search(code) for kind, _, code in examples(page))
]


@pytest.mark.parametrize("page", RUNNABLE)
def test_the_examples_of_a_page_run_in_order(cli, capsys, page):
    printed = ""
    for kind, remark, code in examples(page):
        if remark.startswith("file="):
            Path(remark.removeprefix("file=")).write_text(code, encoding="utf-8")
        elif remark == "output":
            assert set(code.splitlines()) - {"…"} <= set(printed.splitlines())
        elif kind == "sql":
            assert cli.sql(code)
        elif kind == "python":
            exec(code, {})
            assert capsys.readouterr().out
        elif kind != "text":
            for line in COMMAND.findall(code):
                result = cli(line)
                printed += result.stdout
                arguments = shlex.split(line)
                if "--out" in arguments:
                    assert Path(arguments[arguments.index("--out") + 1]).exists()
                else:
                    assert result.output


LAYOUTS = [code for kind, remark, code in examples("layouts") if kind != "sh" and not remark]


@pytest.mark.parametrize("sample", LAYOUTS, ids=lambda sample: sample.split("\n")[0])
def test_each_layout_is_read_as_it_is_meant(sample):
    Path("sample").write_text(sample, encoding="utf-8")
    teams = [team for team in ("Ashby", "Brill", "Crook") if team in sample]
    assert len(sample.splitlines()) == 3
    assert rankings.fit("sample").table.team.tolist() == teams


@pytest.mark.parametrize("name", [None, *rankings_command.commands])
def test_every_command_and_option_has_help_and_docs(name):
    command = rankings_command.commands.get(name, rankings_command)
    assert command.help
    assert name is None or f"\n## {name}\n" in TEXT["commands"]
    for option in command.params:
        if isinstance(option, click.Option):
            assert option.help
            for flag in option.opts + option.secondary_opts:
                assert re.search(f"`{flag}[` ]", TEXT["commands"] + TEXT["layouts"]), flag


def test_every_public_name_key_and_limit_is_documented(cli):
    for name in rankings.__all__:
        assert f"`rankings.{name}" in TEXT["python"]
    for name in glm.__all__:
        assert f"`glm.{name}" in TEXT["python"]
    for key in [*config._KEYS, *config.OPTIONS]:
        assert f"`{key}`" in TEXT["configuration"]
    for limit in ("ROWS", "COLUMNS", "FIELD_CHARACTERS", "NAME_CHARACTERS", "NESTING", "TEAMS"):
        assert f"| {getattr(limits, limit):,} " in TEXT["formats"]
    cli("update --league premier-league --season 2014-15 --before 2014-10-01")
    for line in ("show", "team hull", "compare hull stoke", "check", "path", "predict", "simulate"):
        for key in cli.json(line):
            assert f"`{key}`" in TEXT["output"], (line, key)


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", TEXT[page]):
        target = PAGES[page].parent / file if file else PAGES[page]
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text(encoding="utf-8"))
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]
    assert page == "README" or f"(docs/{page}.md)" in TEXT["README"]


def test_the_papers_figures_are_drawn():
    script = ROOT / "benchmarks" / "paper_figures.py"
    arguments = [BUNDLED / "2014-15.csv", "--before", "2014-09-20", "--reference", "stoke"]
    subprocess.run([sys.executable, script, *arguments], check=True, capture_output=True)
    figures = [file.read_bytes() for file in Path("figures").iterdir()]
    assert len(figures) == 4 and all(figure.startswith(b"\x89PNG") for figure in figures)
