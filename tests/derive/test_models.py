import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from types import SimpleNamespace

import pytest

from codegen.linker import own_part
from derive import models
from numeric.errors import InputError
from numeric.inference import candidates, ranking


@pytest.fixture
def generated(model, tmp_path, monkeypatch):
    """An empty cache, and the names that were generated to fill it."""
    source, names = model("weibull").__source__, []
    monkeypatch.setenv(models.CACHE_VARIABLE, str(tmp_path / "cache"))
    monkeypatch.setattr(models, "_generate", lambda name: names.append(name) or source)
    return names


def test_a_model_is_generated_once(generated):
    assert models.load("weibull").sf(1.0, shape=2) == models.load("weibull").sf(1.0, shape=2)
    assert generated == ["weibull"]


@pytest.mark.parametrize(
    "damage",
    [
        lambda text: b"",
        lambda text: text[:-900],
        lambda text: text.replace(b"exp", b"sin"),
        lambda text: b"\xff" + text,
    ],
)
def test_a_damaged_file_is_replaced(generated, damage):
    models.load("weibull")
    (file,) = models.cache_folder().rglob("*.py")
    sound = file.read_bytes()
    file.write_bytes(damage(sound))
    models.load("weibull")
    assert (len(generated), file.read_bytes()) == (2, sound)


def test_another_generator_does_not_find_the_old_module(generated, monkeypatch):
    models.load("weibull")
    monkeypatch.setattr(models, "_generator_digest", lambda: "changed")
    models.load("weibull")
    assert len(generated) == 2


def test_a_race_leaves_one_sound_file(generated):
    with ThreadPoolExecutor(8) as pool:
        assert {module.MODEL["name"] for module in pool.map(models.load, ["weibull"] * 8)} == {"weibull"}
    generated.clear()
    models.load("weibull")
    assert (generated, sum(file.is_file() for file in models.cache_folder().rglob("*"))) == ([], 1)


def test_a_cache_that_cannot_be_written_only_costs_time(generated):
    models.cache_folder().write_text("a file, where the folder should be")
    assert models.load("weibull").MODEL["name"] == "weibull"


@pytest.mark.slow
def test_new_models_load_in_threads_at_once(tmp_path, monkeypatch):
    """Each run sets mpmath's precision, which the threads share."""
    monkeypatch.setenv(models.CACHE_VARIABLE, str(tmp_path))
    names = ["inverse-weibull", "flexible-weibull"]
    with ThreadPoolExecutor(2) as pool:
        assert [module.MODEL["name"] for module in pool.map(models.load, names)] == names


SHIPPED = sorted(
    {
        *candidates.DESCENDANTS,
        *candidates.PLAIN_LAWS,
        *(law.name for law in candidates.INTERMEDIATE_LAWS),
        candidates.DEFECTIVE_LAW,
        candidates.WEAK_LOT,
        candidates.LONG_TAIL,
        *ranking._USUAL_MODELS,
    }
)


@pytest.mark.slow
@pytest.mark.parametrize("name", SHIPPED)
def test_a_shipped_model_has_the_bytes_of_a_full_run(name):
    source = models._derive(name)
    if os.environ.get("UPDATE_GOLDEN"):
        (models.SHIPPED / f"{name}.txt").write_text(own_part(source), "utf-8")
    assert models._generate(name) == source


def test_the_models_that_a_fit_needs_are_shipped():
    assert sorted(file.stem for file in models.SHIPPED.iterdir()) == SHIPPED


def test_a_parents_file_is_derived_once_for_each_content_and_construction(generated, model, tmp_path, monkeypatch):
    asked, result = [], SimpleNamespace(source=model("weibull").__source__)
    monkeypatch.setattr("derive.derivation.derive", lambda file, by, name: asked.append((file, by)) or result)
    monkeypatch.chdir(tmp_path)
    for name in ("a.toml", "lambda-b.toml"):
        (tmp_path / name).write_text('[law]\nsurvival = "exp(-t)"')
    for name in ("a.toml", Path("a.toml"), "lambda-a.toml", "lambda-b.toml"):
        models.load(name)
    assert asked == [("a.toml", "none"), ("a.toml", "power"), ("lambda-b.toml", "none")]
    for name, message in (("a.toml:other", "a.toml:law"), ("c.toml", "cannot read c.toml")):
        with pytest.raises(InputError, match=message):
            models.load(name)


def test_a_module_by_path(model, tmp_path):
    file = tmp_path / "my model.py"
    file.write_text(model("weibull").__source__, encoding="utf-8")
    assert models.load(str(file)).MODEL["name"] == "weibull"
    for text, message in (
        ("raise SystemExit", "no MODEL"),
        ("MODEL = {", "damaged"),
        ("MODEL = {'format': 9}", "format 9"),
    ):
        file.write_text(text)
        with pytest.raises(InputError, match=message):
            models.load(file)
