"""The manual's examples run, and it lists exactly the public names."""

import doctest
import importlib
import os
import pkgutil
import re
import shlex
import subprocess
import sys
import types

import pytest

import latgauss as lg
from latgauss import _core
from support.cases import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
EXTRAS = {
    "torch": "sionna",
    "interop.sionna": "sionna",
    "interop.arviz": "arviz_base",
    "distributed": "distributed",
}


def blocks(language):
    found = {
        page.name: re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.DOTALL)
        for page in PAGES
    }
    return [pytest.param(code, id=name) for name, code in found.items() if code]


def is_installed(code):
    return all(importlib.util.find_spec(extra) for word, extra in EXTRAS.items() if word in code)


@pytest.mark.parametrize("examples", blocks("python"))
def test_python_examples(examples, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for code in filter(is_installed, examples):
        exec(code, names)
    assert len(names) > 1


@pytest.mark.parametrize("examples", blocks("sh"))
def test_shell_examples(examples, tmp_path):
    command = f'latgauss() {{ {shlex.quote(sys.executable)} -m latgauss "$@"; }}\n'
    done = subprocess.run(
        ["bash", "-eo", "pipefail", "-c", command + "".join(examples)],
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr


def test_docstring_examples():
    names = [module.name for module in pkgutil.walk_packages(lg.__path__, "latgauss.")]
    modules = [
        importlib.import_module(name)
        for name in names
        if not re.search(r"\._core\.|\.interop\.", name)
    ]
    results = [doctest.testmod(module) for module in modules]
    assert (
        sum(result.failed for result in results) == 0 < sum(result.attempted for result in results)
    )


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([^)#]+)#?([^)]*)\)", page.read_text()):
        assert os.path.exists(page.parent / target), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", (page.parent / target).read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_interface_page_lists_the_public_names():
    rows = re.findall(
        r"^\| `(latgauss[\w.]*)` \|(.*)", (ROOT / "docs" / "interface.md").read_text(), re.MULTILINE
    )
    assert len(rows) == 9
    for name, cells in rows:
        if is_installed(name):
            module = importlib.import_module(name)
            public = {
                n
                for n in module.__all__
                if not isinstance(getattr(module, n), types.ModuleType | str)
            }
            assert set(re.findall(r"`(\w+)`", cells)) == public


def test_the_stub_declares_every_kernel():
    stub = (ROOT / "src" / "latgauss" / "_core" / "__init__.pyi").read_text()
    declared = set(re.findall(r"^(?:def|class) (\w+)", stub, re.MULTILINE))
    assert declared == {
        name for name, value in vars(_core).items() if callable(value) and name[0] != "_"
    }
