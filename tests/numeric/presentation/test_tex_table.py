import pytest

from numeric.presentation.section import Table
from numeric.presentation.tex_table import tex_table
from tests.tex import compiled


def test_figures_are_set_as_mathematics_and_words_are_not():
    table = Table(("model", "ξ", "note"), [("a-1e5", "-1.5e-07 (2e+10)", "-3"), ("b", "-", "")], words=["note"])
    text = tex_table(table, "Fits")
    assert r"\begin{tabular}{lrl}" in text
    assert r"model & $\xi$ & note \\" in text
    assert r"a-1e5 & $-$1.5$\times 10^{-7}$ (2$\times 10^{10}$) & -3 \\" in text
    assert r"b & - &  \\" in text


@pytest.mark.slow
def test_a_long_wide_table_of_odd_text_compiles_within_its_page(tmp_path):
    odd = "[a] *b* \\input{nothing} 100% $x^2 & {Müller} ~ #1 λΩ 小时\n\n\\end{document}"
    text = tex_table(Table((odd, odd), [(odd, odd)] * 100), odd, [odd])
    assert text.count(r"\end{document}") == 1
    path = tmp_path / "table.tex"
    path.write_text(text, encoding="ascii")
    log = compiled(path)
    assert "Overfull" not in log
    assert "too large" not in log
