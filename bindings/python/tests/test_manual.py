import doctest
import re
import shutil

import distributed

from conftest import ROOT, SAMPLES


def test_the_examples_of_the_manual_print_what_it_shows(tmp_path, monkeypatch):
    shutil.copytree(SAMPLES, tmp_path / "data-samples")
    monkeypatch.chdir(tmp_path)
    manual = ROOT / "docs/python.md"
    # Blanking the fences keeps the lines' numbers.
    text = re.sub(r"(?m)^```.*$", "", manual.read_text())
    examples = doctest.DocTestParser().get_doctest(text, {}, manual.name, str(manual), 0)
    try:
        results = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(examples)
    finally:
        distributed.default_client().close()
    assert results.attempted > 0
    assert results.failed == 0
