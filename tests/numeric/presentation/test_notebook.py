from xml.etree import ElementTree

import numeric
from derive import Verdict

MARKUP = "<script>a & b</script>"


def text_of(thing):
    """The HTML must be well formed, and a user's markup must not have become an element."""
    tree = ElementTree.fromstring(thing._repr_html_())
    assert tree.find(".//script") is None
    return " ".join(tree.itertext())


def test_a_fit_and_its_summary(model):
    data = numeric.LifeData.from_times([1, 3, 6, 10], covariates={MARKUP: [0, 0, 1, 1]})
    fit = numeric.fit(model("exponential"), data, covariates=[numeric.Covariate(MARKUP, "log-linear")])
    assert f"slope_{MARKUP} 1.386 1 " in text_of(fit)  # ln(8/2), with a variance of 1/2 + 1/2
    summary = text_of(numeric.summarise(fit))
    assert MARKUP in summary
    assert "95% interval" in summary


def test_a_limit_is_told(model):
    assert "shape runs to infinity" in text_of(numeric.fit(model("lambda-weibull"), numeric.datasets.load("aarset")))


def test_a_verdict():
    verdict = Verdict("weibull", "mean", "false", "at t < 1", "2*scale", claim=MARKUP)
    assert text_of(verdict) == f"Claim {MARKUP} Model weibull False at t < 1 Right 2*scale"
