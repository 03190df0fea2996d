"""Runs the Python samples of the manual's page, in order, as one program."""

import os
import re
from pathlib import Path

import pytest
from conftest import CHECKOUT, ENGINE

_SAMPLE = re.compile(r"^```python\n(.*?)^```\n(?:\nOutput:\n\n```text\n(.*?)^```\n)?", re.MULTILINE | re.DOTALL)


@pytest.mark.usefixtures("spark")
def test_the_samples_print_what_the_page_says(
    tmp_path: Path, monkeypatch: pytest.MonkeyPatch, capfd: pytest.CaptureFixture[str]
) -> None:
    commands = tmp_path / "bin"
    commands.mkdir()
    for command in ENGINE.parent.glob("*.cjs"):
        (commands / command.stem).symlink_to(command)
    monkeypatch.setenv("PATH", f"{commands}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.chdir(tmp_path)

    samples = _SAMPLE.findall((CHECKOUT / "docs/spark.md").read_text(encoding="utf-8"))
    assert samples
    names: dict[str, object] = {}
    for code, output in samples:
        capfd.readouterr()
        exec(code, names)
        assert capfd.readouterr().out.rstrip() == output.rstrip(), code
