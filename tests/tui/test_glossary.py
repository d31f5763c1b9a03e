import re
from pathlib import Path

import analysis
from analysis.hydraulics.parameters import all_parameters
from tui.glossary import explain, explain_regime


def test_every_name_is_explained():
    source = "".join(path.read_text("utf-8") for path in Path(analysis.__path__[0]).rglob("*.py"))
    names = re.findall(r'\b(?:Check|Criterion|lasted|_recovered|_trend)\(\s*"([\w-]+)"', source)
    assert len(names) > 30
    assert [name for name in (*names, *all_parameters()) if not explain(name)] == []


def test_a_regime_is_not_mistaken_for_the_criterion_of_its_name():
    assert explain_regime("steady") not in ("", explain("steady"))
