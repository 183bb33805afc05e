import doctest
import re
import shutil
from contextlib import suppress

import distributed
import pytest

from conftest import ROOT, SAMPLES


@pytest.mark.parametrize("page", ["studies/python.md", "studies/study.md"])
def test_the_examples_of_the_manual_print_what_it_shows(page, tmp_path, monkeypatch):
    monkeypatch.setenv("MPLBACKEND", "agg")
    shutil.copytree(SAMPLES, tmp_path / "data-samples")
    monkeypatch.chdir(tmp_path)
    manual = ROOT / "docs" / page
    # Blanking the fences keeps the lines' numbers.
    text = re.sub(r"(?m)^```.*$", "", manual.read_text())
    examples = doctest.DocTestParser().get_doctest(text, {}, manual.name, str(manual), 0)
    try:
        results = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(examples)
    finally:
        with suppress(ValueError):
            distributed.default_client().close()
    assert results.attempted > 0
    assert results.failed == 0
